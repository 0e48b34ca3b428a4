"""Finds demos, and gathers the vehicles and assemblies that a scenario includes."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.schema.document import Table, Text, read_document
from lineside.world.schema.scenario import Assembly, Library

MAX_INCLUDES = 100
_PACKAGE = Path(__file__).parents[1]


def _by_stem(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def demos() -> dict[str, Path]:
    return _by_stem(_PACKAGE / "demos")


def shipped_libraries() -> dict[str, Path]:
    return _by_stem(_PACKAGE / "signalling" / "systems")


def find_scenario(name: str | Path) -> Path:
    """A file by that name, or else a demo."""
    if Path(name).is_file():
        return Path(name)
    if str(name) in demos():
        return demos()[str(name)]
    beside = [str(path) for path in Path(name).parent.glob("*.yaml")]
    begun = [path for path in beside if path.startswith(f"{name}.")]
    remedy = suggest(begun[0] if begun else str(name), [*demos(), *beside])
    raise InputError(Where(str(name)), "is neither a file nor a demo", remedy)


def read_scenario(path: Path, seen: tuple[Path, ...] = (), document: Table | None = None) -> Table:
    """With the top-level keys of any scenario that it is `like` filled in."""
    own = Library.expand(read_document(path) if document is None else document)
    if not isinstance(name := own.get("like"), Text):
        return own
    base = demos().get(name) or path.parent / name.replace("\\", "/")
    if not base.is_file():
        raise InputError(name.where, f"there is no scenario '{name}'", suggest(name, demos()))
    if base.resolve() in (seen := (*seen, path.resolve())) or len(seen) > MAX_INCLUDES:
        raise InputError(name.where, "leads back to itself", "Remove one 'like'.")
    return Table(own.where, (read_scenario(base, seen) | own).items())


@cache
def read_shipped(path: Path) -> Library:
    return Library.read(read_document(path))


def catalogue() -> Library:
    return read_shipped(_PACKAGE / "assets" / "catalogue" / "vehicles.yaml")


@dataclass
class Definitions:
    """A file's own definitions replace those of the same name that it includes."""

    vehicles: dict[str, Table] = field(default_factory=dict)
    assemblies: dict[str, Assembly] = field(default_factory=dict)

    @classmethod
    def gather(cls, library: Library, path: Path) -> "Definitions":
        definitions = cls(dict(catalogue().vehicles.items()))
        definitions._add(library, {path.resolve()})
        return definitions

    def _add(self, library: Library, seen: set[Path]) -> None:
        for name in library.include:
            included = _locate(name)
            if included.resolve() not in seen:
                seen.add(included.resolve())
                if len(seen) > MAX_INCLUDES:
                    raise InputError(name.where, f"makes over {MAX_INCLUDES} included files", "Merge some.")
                shipped = name in shipped_libraries()
                self._add(read_shipped(included) if shipped else Library.read(read_document(included)), seen)
        self.vehicles.update(library.vehicles.items())
        self.assemblies.update(library.assemblies.items())


def _locate(name: Text) -> Path:
    if name in shipped_libraries():
        return shipped_libraries()[name]
    includer = Path(name.where.file)
    path = includer.parent / name.replace("\\", "/")
    if not name.lower().endswith((".yaml", ".yml")) or not path.is_file():
        beside = [other.name for other in includer.parent.glob("*.yaml") if other != includer]
        raise InputError(name.where, f"there is no library '{name}'", suggest(name, [*shipped_libraries(), *beside]))
    return path
