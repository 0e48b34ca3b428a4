"""Finds demos, and gathers the vehicles and assemblies that a scenario includes."""

from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path

from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.schema.document import Node, Table, Text, read_document
from lineside.world.schema.scenario import Assembly, Library

MAX_INCLUDES = 100


def _folder_of(package: str) -> Path:
    """Asks the import system, because a checkout without links keeps the top folders outside lineside/."""
    return Path(str(files(package)))


def _by_stem(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def demos() -> dict[str, Path]:
    """The demos' files, by name."""
    return _by_stem(_folder_of("lineside.demos"))


def shipped_libraries() -> dict[str, Path]:
    """The files that a scenario can include by name alone."""
    return _by_stem(_folder_of("lineside.signalling.systems"))


def is_shipped(where: Where) -> bool:
    """Whether something is written in one of Lineside's own demos or libraries."""
    return _is_shipped(where.file)


@lru_cache(maxsize=64)
def _is_shipped(file: str) -> bool:
    return Path(file).parent in (_folder_of("lineside.demos"), _folder_of("lineside.signalling.systems"))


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
    name = own.get("like")
    if not isinstance(name, Text):
        return own
    base = demos().get(name) or path.parent / name.replace("\\", "/")
    if not base.is_file():
        raise InputError(name.where, f"there is no scenario '{name}'", suggest(name, demos()))
    seen = (*seen, path.resolve())
    if base.resolve() in seen:
        raise InputError(name.where, "leads back to itself", "Remove one 'like'.")
    if len(seen) > MAX_INCLUDES:
        raise InputError(name.where, f"makes a chain of over {MAX_INCLUDES} files", "Merge some.")
    merged = read_scenario(base, seen) | own
    if "scenery" not in own and isinstance(scenery := merged.get("scenery"), Table):
        merged[Text("scenery", scenery.where)] = _inherited_scenery(scenery, own)
    return Table(own.where, merged.items())


def _inherited_scenery(scenery: Table, heir: Table) -> Table:
    """Without whatever stands by tracks, or follows devices, that the heir replaces."""

    def stays(entry: Node) -> bool:
        follows_devices = isinstance(entry, Table) and "closed_by" in entry
        return "tracks" not in heir and not (follows_devices and "devices" in heir)

    return Table(scenery.where, ((name, entry) for name, entry in scenery.items() if stays(entry)))


@cache
def read_shipped(path: Path) -> Library:
    """One of Lineside's own libraries, which is read only once."""
    return Library.read(read_document(path))


def catalogue() -> Library:
    """The vehicles that every scenario can use."""
    return read_shipped(_folder_of("lineside.assets") / "catalogue" / "vehicles.yaml")


@dataclass
class Definitions:
    """A file's own definitions replace those of the same name that it includes."""

    vehicles: dict[str, Table] = field(default_factory=dict)
    assemblies: dict[str, Assembly] = field(default_factory=dict)

    @classmethod
    def gather(cls, library: Library, path: Path) -> "Definitions":
        """Those of the catalogue, of all that the file at `path` includes, and of the file itself."""
        definitions = cls(dict(catalogue().vehicles.items()))
        definitions._add(library, {path.resolve()})
        return definitions

    def _add(self, library: Library, seen: set[Path]) -> None:
        for name in library.include:
            included = _locate(name)
            if included.resolve() not in seen:
                seen.add(included.resolve())
                # The file that began it all is among those seen.
                if len(seen) - 1 > MAX_INCLUDES:
                    raise InputError(name.where, f"makes over {MAX_INCLUDES} included files", "Merge some.")
                if name in shipped_libraries():
                    self._add(read_shipped(included), seen)
                else:
                    self._add(Library.read(read_document(included)), seen)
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
