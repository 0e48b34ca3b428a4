"""Tells whether two processes run the same code: Lineside's own, and that of a user's devices."""

import hashlib
import inspect
import site
import sys
import sysconfig
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.resources import files
from pathlib import Path
from types import CodeType

from lineside.devices.base.custom import Device

_RUN_BY_WORKERS = ("world", "assets", "physics", "signalling", "devices", "scenario", "simulation", "studies")


def _sources_digest(paths: Iterable[Path]) -> str:
    """The same wherever the files lie, and whatever ends their lines."""
    digests = sorted(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest() for path in paths)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:12]


@cache
def release() -> str:
    """The version with a digest of the code, since a checkout may differ from the release whose number it bears."""
    try:
        number = version("lineside")
    except PackageNotFoundError:
        number = "unnumbered"
    folders = [Path(str(files(f"lineside.{name}"))) for name in _RUN_BY_WORKERS]
    return f"{number} ({_sources_digest(path for folder in folders for path in folder.rglob('*.py'))})"


def _own_classes(device: type[Device]) -> list[type]:
    return [each for each in device.__mro__ if each not in Device.__mro__]


def _file_of(module: object) -> Path | None:
    # Some modules compute their attributes, so only their dictionaries are asked.
    name = getattr(module, "__dict__", {}).get("__file__")
    return Path(name) if isinstance(name, str) and Path(name).is_file() else None


def device_source(device: type[Device]) -> str | None:
    """A digest of the modules that define it. None if it is from a script or a notebook, which no worker imports."""
    paths = {_file_of(sys.modules.get(each.__module__)) for each in _own_classes(device)}
    if None in paths or device.__module__ == "__main__":
        return None
    return _sources_digest(filter(None, paths))


def _compiled(value: object) -> object:
    """What a class's member holds, in a form whose repr is the same in every process."""
    if inspect.isfunction(value):
        return _compiled(value.__code__)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, [_compiled(constant) for constant in value.co_consts]
    return value if isinstance(value, str | int | float | tuple | dict) else None


def devices_fingerprint(devices: Iterable[type[Device]]) -> str | None:
    """Changes with the devices' code and with any of the user's modules that it may call. None if it has no file.

    The classes as loaded count too, since a file may have been edited after it was imported.
    """
    classes = [each for device in devices for each in _own_classes(device)]
    if not classes:
        return ""
    if not all(_file_of(sys.modules.get(each.__module__)) for each in classes):
        return None
    packages = {each.__module__.partition(".")[0] for each in classes}
    installed = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    paths = set()
    for name, module in list(sys.modules.items()):
        package, path = name.partition(".")[0], _file_of(module)
        if path is None or package == "lineside":
            continue
        if package in packages or not any(path.is_relative_to(folder) for folder in installed):
            paths.add(path)
            # A package may import more of itself once a fault strikes.
            if path.name == "__init__.py":
                paths.update(path.parent.rglob("*.py"))
    loaded = [(name, _compiled(value)) for each in classes for name, value in vars(each).items()]
    return repr((_sources_digest(paths), loaded))
