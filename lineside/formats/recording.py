"""Saves and opens recordings. docs/recordings.md describes the format."""

import json
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lineside.formats.scene_json import read_scene, write_scene
from lineside.world.core.errors import InputError, Where
from lineside.world.core.files import RECORDING_FILE, RESULT_FILE, replacing, write_text
from lineside.world.core.printable import shell_word
from lineside.world.results.case_recording import CaseRecording
from lineside.world.results.motion import CAR_COLUMNS, POSE_COLUMNS, Motion
from lineside.world.results.traces import Trace, Traces
from lineside.world.results.verdicts import CaseResult, RunResult

FORMAT = 1


def save_recording(folder: Path, title: str, recordings: Sequence[CaseRecording]) -> None:
    arrays: dict[str, Any] = {}
    cases = []
    for number, recording in enumerate(recordings):
        traces = recording.traces.values()
        arrays[f"{number}/frame_times"] = np.array(recording.motion.times)
        arrays[f"{number}/poses"] = np.reshape(
            recording.motion.values, (len(recording.motion.times), -1, CAR_COLUMNS) if recording.motion.cars else (0,)
        )
        motion = recording.motion
        if motion.axles:
            arrays[f"{number}/axle_poses"] = np.reshape(motion.axle_values, (len(motion.times), -1, POSE_COLUMNS))
        arrays[f"{number}/trace_times"] = np.concatenate([[], *(trace.times for trace in traces)])
        arrays[f"{number}/trace_values"] = np.concatenate([[], *(trace.values for trace in traces)])
        index = [{"name": name, "unit": t.unit, "points": len(t.times)} for name, t in recording.traces.items()]
        cases.append(
            {
                "scene": write_scene(recording.scene),
                "result": recording.result.to_json(),
                "cars": recording.motion.cars,
                "traces": index,
                **({"axles": motion.axles} if motion.axles else {}),
            }
        )
    header = json.dumps({"format": FORMAT, "title": title, "cases": cases})
    with replacing(folder / RECORDING_FILE) as scratch:
        np.savez_compressed(scratch, header=np.frombuffer(header.encode(), np.uint8), **arrays)
    result = RunResult(title, [recording.result for recording in recordings])
    write_text(folder / RESULT_FILE, json.dumps(result.to_json(), indent=1) + "\n")


def load_recording(folder: Path) -> tuple[str, list[CaseRecording]]:
    """The title and the cases."""
    path = folder / RECORDING_FILE
    where, remedy = Where(str(path)), f"Make it with: lineside run SCENARIO --out {shell_word(folder)}"
    if not path.is_file():
        raise InputError(where, "is missing", remedy)
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].tobytes())
            if header["format"] != FORMAT:
                raise InputError(
                    where, f"has format {header['format']}, which this release cannot read", "Upgrade Lineside."
                )
            return header["title"], [_read_case(case, arrays, f"{n}/") for n, case in enumerate(header["cases"])]
    except PermissionError as error:
        raise InputError(where, f"cannot be read ({error.strerror})", "Check its permissions.") from None
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile, zlib.error):
        raise InputError(where, "is damaged, or is not a recording", remedy) from None


def _read_case(case: dict[str, Any], arrays: Any, prefix: str) -> CaseRecording:
    frame_times = arrays[f"{prefix}frame_times"]
    poses = arrays[f"{prefix}poses"].reshape(len(frame_times) * len(case["cars"]) * CAR_COLUMNS)
    times, values = arrays[f"{prefix}trace_times"], arrays[f"{prefix}trace_values"]
    traces = Traces()
    start = 0
    for entry in case["traces"]:
        end = start + entry["points"]
        traces[entry["name"]] = Trace(entry["unit"], times[start:end].tolist(), values[start:end].tolist())
        start = end
    if len(times) != start or len(values) != start:
        raise ValueError("the traces do not match their index")
    axles = {car: int(count) for car, count in dict(case.get("axles", {})).items()}
    motion = Motion(case["cars"], frame_times.tolist(), poses.tolist(), axles)
    if axles:
        size = len(frame_times) * sum(axles.values()) * POSE_COLUMNS
        motion.axle_values.extend(arrays[f"{prefix}axle_poses"].reshape(size).tolist())
    scene = read_scene(case["scene"])
    if not all(motion.has(anchor.car, anchor.member) for anchor in scene.anchors.values() if anchor.car):
        raise ValueError("a part is on something whose poses are missing")
    return CaseRecording(scene, CaseResult.from_json(case["result"]), motion, traces)
