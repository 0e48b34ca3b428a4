"""All that a worker is sent to run a study's trials, and the checks that it is fit to run them."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress

from lineside.assets.mesh_files import mesh_bytes
from lineside.devices.base.custom import Device
from lineside.devices.mechanical.mesh import MeshSettings
from lineside.devices.registry import BUILT_IN, PARTS, load_installed_devices
from lineside.scenario.loader import Plan, Scenario
from lineside.simulation.loop import Simulation
from lineside.studies.fingerprints import device_source, devices_fingerprint, release
from lineside.studies.trials import Outcome, Trial, run_trial
from lineside.world.core.errors import InputError
from lineside.world.core.named_files import files_from
from lineside.world.track.survey_file import survey_bytes


def _users_device(kind: str) -> type[Device] | None:
    part = PARTS.get(kind)
    return None if part is BUILT_IN.get(kind) else getattr(part, "device_type", None)


class Job:
    """A scenario with its meshes and surveys, as they were when the study began. Call it with a trial."""

    def __init__(
        self, scenario: Scenario, cases: Sequence[str], settings: Sequence[str], faults: Sequence[str]
    ) -> None:
        self._scenario, self._cases, self._settings, self._faults = scenario, cases, settings, faults
        self._files: dict[str, bytes] = {}
        self._devices: dict[str, str | None] = {}
        """The digest of each of the user's devices, by kind."""
        self._release: str | None = None
        self._known_fit = False

    def pack(self, plan: Plan) -> None:
        """Takes in the files and the user's devices that this plan needs."""
        for track in plan.tracks.values():
            if track.survey and track.survey.path.as_posix() not in self._files:
                # Laying the track is what reports a bad file.
                with suppress(InputError):
                    self._files[track.survey.path.as_posix()] = survey_bytes(track.survey)
        for device in plan.devices:
            settings, kind = device.settings, device.part.kind
            if isinstance(settings, MeshSettings) and settings.path.as_posix() not in self._files:
                # Building the part is what reports a bad file.
                with suppress(InputError):
                    self._files[settings.path.as_posix()] = mesh_bytes(settings.path, settings.file.where)
            if kind not in self._devices and device.part is PARTS[kind] and (own := _users_device(kind)):
                self._devices[kind] = device_source(own)

    def require_this_release(self) -> None:
        """For workers that may have another installation."""
        self._release = release()

    def fingerprint(self) -> str | None:
        """Changes whenever an input does. None if that cannot be told."""
        code = devices_fingerprint(filter(None, map(_users_device, self._devices)))
        files = {name: hashlib.sha256(data).hexdigest() for name, data in self._files.items()}
        return None if code is None else repr((self._scenario.fingerprint(), files, code))

    def __call__(self, trial: Trial) -> Outcome:
        with files_from(self._files):
            if not self._known_fit:
                if trouble := self._other_code() or self._cannot_build():
                    return Outcome(error=f"the worker {trouble}")
                self._known_fit = True
            return run_trial(self._scenario, trial)

    def _other_code(self) -> str | None:
        if self._release and self._release != release():
            return f"has Lineside {release()}, and the study has {self._release}. Install the same on both"
        for kind, source in self._devices.items():
            problems = [] if _users_device(kind) else load_installed_devices()
            device = _users_device(kind)
            if device is None:
                return " ".join([f"has no device '{kind}'. Install its package there.", *problems]).rstrip(".")
            if self._release and source and device_source(device) not in (source, None):
                return f"has other code for the device '{kind}'. Install the same on both"
        return None

    def _cannot_build(self) -> str | None:
        """The study has built each case, so a refusal here is no fault of a sample's."""
        try:
            for case in self._cases:
                Simulation(self._scenario.plan(case, self._settings, self._faults)).close()
        except Exception as error:
            return f"cannot build the scenario: {error}"
        return None
