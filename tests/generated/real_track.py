"""Puts a draft on cant, transitions and track that is out of true, so that every view meets the same rails."""

from generated.drafts import FRONT, TRACK_LENGTH

FIRST_SEED = 100_000
"""Scenarios from this seed on have a train, and real track."""


def lay_real_track(draft):
    """Replaces the draft's track. The train starts in a transition or on its curve, if there is one."""
    if draft.shape == "curved":
        radius = draft.pick(-1, 1) * draft.between(200, 600)
        before = FRONT - draft.pick(20, 60)
        draft.lay_track([(before, 0, 0), (40, 0, 0), (110, 0, radius), (40, 0, 0), (210 - before, 0, 0)])
        _, easing, curve, leaving, _ = draft.tracks["line"]["segments"]
        curve["cant"] = draft.length(draft.between(0.0, 0.12))
        for segment in (easing, leaving):
            segment["transition"] = segment.pop("straight")
    track = draft.tracks["line"]
    if draft.chance(0.3):
        track |= {"quality": draft.pick("erri-low", "erri-high", "fra-6"), "seed": draft.rng.randrange(1000)}
    elif draft.shape != "curved" or draft.chance(0.5):
        track["defects"] = [_defect(draft) for _ in range(draft.pick(1, 2, 4))]


def _defect(draft):
    """It is mirrored, turned round and moved with the view, which random roughness cannot be."""
    view = draft.view
    shape = draft.pick("wave", "wave", "dip", "dipped-joint", "kink", "twist")
    of = {"dipped-joint": "level", "kink": "line", "twist": "cross_level"}.get(shape)
    of = of or draft.pick("level", "line", "cross_level", "gauge")
    size = draft.pick(-1, 1) * draft.between(0.0005, 0.002 if of == "gauge" else 0.004)
    middle, length = FRONT + draft.between(-15, 5), draft.between(3, 12)
    defect = {"shape": shape, "of": of}
    if shape == "wave":
        defect["wavelength"] = draft.length(length)
        length *= 6
    if of in ("line", "cross_level") and view.mirrored != view.other_way:
        size = -size
    if view.other_way:
        middle = TRACK_LENGTH - middle
        # These two are odd about their middles.
        size = -size if shape in ("wave", "twist") else size
    at = middle - length / 2 if shape == "wave" else middle
    return defect | {"at": draft.length(at + view.moved), "length": draft.length(length), "size": draft.length(size)}
