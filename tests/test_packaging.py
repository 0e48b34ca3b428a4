"""What pyproject.toml promises. `.ci/check_install.py` goes on to install it."""

import shutil
import subprocess
import sys
import tomllib
from itertools import product
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PACKAGES = [path.parent.name for path in ROOT.glob("*/__init__.py")]


def engines(python, system, machine):
    environment = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    return [
        f"{requirement.name}{requirement.specifier}"
        for requirement in map(Requirement, PROJECT["dependencies"])
        if requirement.name.startswith("pybullet") and requirement.marker.evaluate(environment)
    ]


def test_every_platform_gets_one_engine_and_pybullet_only_where_it_has_a_wheel():
    pythons = ["3.11", "3.12", "3.13", "3.14", "3.20"]
    systems = ["linux", "darwin", "win32", "freebsd14"]
    machines = ["x86_64", "AMD64", "aarch64", "arm64", "i686", ""]
    for platform in product(pythons, systems, machines):
        has_wheel = platform == ("3.11", "linux", "x86_64")
        assert engines(*platform) == ["pybullet>=3.2.7" if has_wheel else "pybullet-arm64==3.2.8"], platform


def test_every_requirement_has_a_lowest_version_to_check():
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            assert {">=", "=="} & {clause.operator for clause in requirement.specifier}, requirement


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_a_checkout_without_links_builds_every_file_of_every_package(tmp_path):
    checkout = tmp_path / "checkout"
    clutter = shutil.ignore_patterns("__pycache__", ".*", "*~")
    for name in PACKAGES:
        shutil.copytree(ROOT / name, checkout / name, symlinks=True, ignore=clutter)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, checkout)
    top_folders = set(PACKAGES) - {"lineside"}
    for name in top_folders:
        (checkout / "lineside" / name).unlink(missing_ok=True)
    (checkout / "physics" / "unlisted").mkdir()
    (checkout / "physics" / "unlisted" / "__init__.py").touch()

    expected = files_in(checkout / "lineside")
    for name in top_folders:
        expected |= {f"{name}/{file}" for file in files_in(checkout / name)}
        # What git leaves in place of a link.
        (checkout / "lineside" / name).write_text(f"../{name}")

    # This step of a build gathers what the wheel will hold, and needs no network.
    build = [sys.executable, "-c", "import setuptools; setuptools.setup()", "build_py", "--build-lib", tmp_path / "lib"]
    done = subprocess.run(build, cwd=checkout, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert files_in(tmp_path / "lib") == {f"lineside/{file}" for file in expected}, "see [tool.setuptools]"
