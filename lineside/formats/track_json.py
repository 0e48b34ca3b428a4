"""A scene's tracks as a recording stores them. docs/recordings.md describes each key.

As in `scene_json`, every key is spelt out, and the readers raise KeyError, TypeError or ValueError on a wrong shape.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from lineside.world.results.scene import TrackView
from lineside.world.track.alignment import Piece, Station
from lineside.world.track.defects import PROFILES, Defect
from lineside.world.track.irregularity import Irregularity, Joint
from lineside.world.track.measured import Measured
from lineside.world.track.roughness import Four, Roughness, Spectrum

Json = dict[str, Any]


def write_tracks(tracks: Mapping[str, TrackView]) -> Json:
    names = {track.irregularity: name for name, track in tracks.items() if track.irregularity}
    written: Json = {}
    for name, track in tracks.items():
        written[name] = {"gauge": track.gauge, "rail": track.rail, "pieces": list(map(_write_piece, track.pieces))}
        if track.irregularity:
            written[name]["irregularity"] = _write_irregularity(track.irregularity, names)
    return written


def read_tracks(data: Json) -> dict[str, TrackView]:
    tracks = {name: _read_track(entry) for name, entry in dict(data).items()}
    for name, track in tracks.items():
        for joint in data[name]["irregularity"]["joints"] if track.irregularity else ():
            assert track.irregularity
            through = tracks[joint["through"]].irregularity if joint["through"] is not None else None
            track.irregularity.join(_read_joint(joint, through or Irregularity(math.inf)))
    return tracks


def _read_track(data: Json) -> TrackView:
    pieces = [_read_piece(piece) for piece in data["pieces"]]
    if not isinstance(data["rail"], str):
        raise TypeError(f"{data['rail']!r} is not text")
    rough = data.get("irregularity")
    irregularity = _read_irregularity(rough, pieces[-1].end) if rough and pieces else None
    return TrackView(gauge=float(data["gauge"]), rail=data["rail"], pieces=pieces, irregularity=irregularity)


def _write_piece(piece: Piece) -> Json:
    origin = piece.origin
    optional = {"curvature_change": piece.curvature_change, "roll": origin.roll, "roll_change": piece.roll_change}
    return {
        "start": piece.start,
        "end": piece.end,
        "origin": [origin.x, origin.y, origin.z, origin.heading, origin.gradient],
        "curvature": piece.curvature,
        "gradient_change": piece.gradient_change,
        "limit": piece.limit,
        **{key: value for key, value in optional.items() if value},
    }


def _read_piece(data: Json) -> Piece:
    x, y, z, heading, gradient = map(float, data["origin"])
    return Piece(
        start=float(data["start"]),
        end=float(data["end"]),
        origin=Station(x=x, y=y, z=z, heading=heading, gradient=gradient, roll=float(data.get("roll", 0.0))),
        curvature=float(data["curvature"]),
        gradient_change=float(data["gradient_change"]),
        limit=None if data["limit"] is None else float(data["limit"]),
        curvature_change=float(data.get("curvature_change", 0.0)),
        roll_change=float(data.get("roll_change", 0.0)),
    )


def _write_irregularity(own: Irregularity, names: Mapping[Irregularity, str]) -> Json:
    written: Json = {
        "seam": own.seam,
        "defects": [
            {
                "shape": defect.shape,
                "start": defect.start,
                "length": defect.length,
                "sizes": defect.sizes,
                "wavelength": defect.wavelength,
                "every": defect.every,
                "count": defect.count,
            }
            for defect in own.defects
        ],
        "joints": [
            {
                "end": joint.end,
                "through": names.get(joint.through),
                "toe": joint.toe,
                "direction": joint.direction,
                "length": joint.length,
                "surveyed": joint.surveyed,
            }
            for joint in own.joints
        ],
    }
    if random := own.roughness:
        spectrum = random.spectrum
        written["roughness"] = {
            "strengths": spectrum.strengths,
            "corners": spectrum.corners,
            "seed": random.seed,
            "scale": random.scale,
        }
    if survey := own.measured:
        written["survey"] = {
            "knots": survey.knots.tolist(),
            "values": survey.values.tolist(),
            "slopes": survey.slopes.tolist(),
        }
    return written


def _read_irregularity(data: Json, length: float) -> Irregularity:
    roughness = measured = None
    if random := data.get("roughness"):
        wc, wr, ws = map(float, random["corners"])
        spectrum = Spectrum(_four(random["strengths"]), (wc, wr, ws))
        if min(spectrum.strengths) < 0 or int(random["seed"]) < 0:
            raise ValueError("a strength or a seed is negative")
        roughness = Roughness(spectrum, int(random["seed"]), _positive(random["scale"]))
    if survey := data.get("survey"):
        knots = np.array(survey["knots"], float)
        values, slopes = (np.array(survey[key], float).reshape(len(knots), 4) for key in ("values", "slopes"))
        if len(knots) < 2 or not (np.diff(knots) > 0).all():
            raise ValueError("a survey's knots are out of order")
        measured = Measured(knots, values, slopes)
    defects = [_read_defect(defect) for defect in data["defects"]]
    return Irregularity(length, roughness=roughness, measured=measured, defects=defects, seam=float(data["seam"]))


def _read_defect(data: Json) -> Defect:
    if data["shape"] not in ("wave", *PROFILES):
        raise ValueError("a defect has an unknown shape")
    count = int(data["count"])
    return Defect(
        shape=data["shape"],
        start=float(data["start"]),
        length=_positive(data["length"]),
        sizes=_four(data["sizes"]),
        wavelength=_positive(data["wavelength"]),
        every=_positive(data["every"]) if count > 1 else float(data["every"]),
        count=count,
    )


def _read_joint(data: Json, through: Irregularity) -> Joint:
    return Joint(
        end=1 if data["end"] > 0 else -1,
        through=through,
        toe=float(data["toe"]),
        direction=int(data["direction"]),
        length=_positive(data["length"]),
        surveyed=bool(data["surveyed"]),
    )


def _four(values: Any) -> Four:
    level, line, cross_level, gauge = map(float, values)
    return level, line, cross_level, gauge


def _positive(value: Any) -> float:
    if not float(value) > 0:
        raise ValueError("expected a number above zero")
    return float(value)
