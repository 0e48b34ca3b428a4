"""A piece of scenery with every size decided, from which its meshes are made."""

from dataclasses import dataclass

from lineside.world.schema.scenery import SceneryKind


@dataclass(frozen=True)
class Feature:
    """As `ScenerySettings` describes it, in metres. It lies between `start` and `end` along its track."""

    kind: SceneryKind
    track: str
    start: float
    end: float
    offset: float
    width: float
    height: float
    name: str = ""
    closed_by: tuple[str, ...] = ()
    """Traces, any of which lowers a road's barriers while it is on."""

    @property
    def is_vault(self) -> bool:
        """Whether the line runs through it, underground."""
        return self.kind in ("tunnel", "station")
