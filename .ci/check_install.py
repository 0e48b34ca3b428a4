"""Installs the last commit as users would, and uses it outside the checkout. Run it with `make test-install`.

One wheel, built from a clone without symbolic links, serves every check. docs/installing.md lists them.
"""

import json
import math
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
OLDEST_PYTHON, NEWEST_PYTHON = "3.11", "3.13"
AGREEMENT = 1e-6
"""Two installations' figures may differ by this fraction, or by a thousandth of it in SI units near zero."""
TESTS_OF_THE_EXTRAS = (
    "test_a_checkout_without_links_builds_every_file_of_every_package",
    "test_every_platform_gets_one_engine_and_pybullet_only_where_it_has_a_wheel",
    "test_the_schema_accepts_the_demos_and_refuses_a_typo",
    "test_pytest_collects_scenarios",
    "test_dask_gives_the_local_result_though_a_worker_dies",
)
# A board across light-stop's beam, with the signal clear: only the mesh can trip the train.
BOARD = "v -0.3 0 0\nv 0.3 0 0\nv 0.3 0 0.2\nv -0.3 0 0.2\nf 1 2 3\nf 1 3 4\n"
BOARD_DEVICE = "  board: {type: mesh, file: board.obj, unit: 1 m, at: 4990 m, offset: 0 mm, height: 0 mm}\n"
FINGERPRINT = "from lineside.studies import journal; print(journal.program_fingerprint(*journal.program_folders()))"


def call(*command: str | Path, cwd: Path, status: int = 0) -> str:
    """Gives the command's output, or ends the check if it exits with another status."""
    words = [str(word) for word in command]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    # It would let the checkout stand in for what was installed.
    environment.pop("PYTHONPATH", None)
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True, timeout=900)
    require(done.returncode == status, f"{shlex.join(words)} exited {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout


def require(holds: object, problem: str) -> None:
    if not holds:
        sys.exit(f"install check failed: {problem}")


def find_python(version: str) -> Path | None:
    """Looks on the path, and among pyenv's Pythons, whose shims refuse to run until they are chosen."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    in_pyenv = map(str, pyenv.glob(f"versions/{version}.*/bin/python"))
    candidates = [sys.executable, shutil.which(f"python{version}"), *in_pyenv]
    for candidate in filter(None, candidates):
        answer = subprocess.run([candidate, "--version"], capture_output=True, text=True).stdout
        if answer.startswith(f"Python {version}."):
            return Path(candidate)
    return None


class Installation:
    """A new virtual environment, and an empty folder to work in."""

    def __init__(self, python: Path, folder: Path) -> None:
        self.work = folder / "work"
        self.work.mkdir(parents=True)
        self.bin = folder / "venv" / "bin"
        call(python, "-m", "venv", "--without-pip", self.bin.parent, cwd=self.work)

    def install(self, *arguments: str | Path) -> None:
        """Takes wheels only, so nothing is compiled."""
        pip: list[str | Path] = [sys.executable, "-m", "pip", "--python", self.bin / "python"]
        call(*pip, "install", "--no-compile", "--only-binary", ":all:", *arguments, cwd=self.work)

    def lineside(self, *arguments: str, status: int = 0) -> str:
        """Runs the installed command."""
        return call(self.bin / "lineside", *arguments, cwd=self.work, status=status)


def build_wheel(source: Path, folder: Path) -> Path:
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, source, cwd=folder.parent)
    return next(folder.glob("*.whl"))


def contents(wheel: Path) -> set[str]:
    with zipfile.ZipFile(wheel) as archive:
        return set(archive.namelist())


def check_sdist(clone: Path, wheel: Path, folder: Path) -> None:
    call(sys.executable, "-c", f"from setuptools import build_meta; build_meta.build_sdist({str(folder)!r})", cwd=clone)
    rebuilt = build_wheel(next(folder.glob("*.tar.gz")), folder / "wheel")
    difference = contents(wheel) ^ contents(rebuilt)
    require(not difference, f"the sdist's wheel and the checkout's differ in {sorted(difference)}")


def lowest_versions(clone: Path) -> list[str]:
    """Each dependency of Lineside and of its extras, pinned to its lower bound."""
    project = tomllib.loads((clone / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = set()
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            marker = f"; {requirement.marker}" if requirement.marker else ""
            for clause in requirement.specifier:
                if clause.operator == ">=":
                    pins.add(f"{requirement.name}=={clause.version}{marker}")
    return sorted(pins)


def agree(found: Any, expected: Any) -> bool:
    """Compares two results in JSON, apart from how long they took."""
    if isinstance(expected, dict):
        keys = expected.keys() - {"wall_time"}
        return found.keys() == expected.keys() and all(agree_on(key, found[key], expected[key]) for key in keys)
    if isinstance(expected, list):
        return len(found) == len(expected) and all(map(agree, found, expected))
    if isinstance(expected, float):
        return math.isclose(found, expected, rel_tol=AGREEMENT, abs_tol=AGREEMENT / 1000)
    return bool(found == expected)


def agree_on(key: str, found: Any, expected: Any) -> bool:
    """A clearance is searched for to 0.05 mm, and between parallel faces any of many places is the nearest."""
    if key.endswith("clearance") and isinstance(expected, float):
        return math.isclose(found, expected, abs_tol=1e-6)
    if key.endswith("clearance") and isinstance(expected, dict):
        return found["solids"] == expected["solids"] and agree_on(key, found["distance"], expected["distance"])
    return agree(found, expected)


def check_commands(installation: Installation, expected: dict[str, Any]) -> None:
    """Between them, these use every dependency."""
    lineside, work = installation.lineside, installation.work
    require("window" in lineside("--help"), "--help lists no commands")
    require("--vary" in lineside("window", "--help"), "window --help lists no options")
    lineside("run", "--no-such-option", status=2)
    lineside("run", status=2)
    require("stuck-open" in lineside("parts", "reed"), "a part's page is incomplete")

    found = json.loads(lineside("run", "metro-stop", "--json"))
    require(agree(found, expected), f"metro-stop gives other figures:\n{found}\ninstead of\n{expected}")

    # Its magnets are discs, whose field comes from another part of magpylib than metro-stop's blocks.
    lineside("run", "model-reed")

    lineside("render", "metro-stop", "-o", "still.png", "--size", "640x360")
    require((work / "still.png").stat().st_size > 20_000, "the picture is all but blank")

    search = ["--vary", "pickup.height=40 mm..120 mm", "--steps", "3", "--resolution", "10 mm", "--workers", "1"]
    window = json.loads(lineside("window", "metro-stop", *search, "--report", "window.html", "--json"))
    require(len(window["edges"]) == 1, f"the pickup has one greatest height, but the edges are {window['edges']}")
    require("</html>" in (work / "window.html").read_text(encoding="utf-8"), "the report is cut short")

    lineside("new", "light-stop", "board.yaml")
    scenario = (work / "board.yaml").read_text(encoding="utf-8")
    (work / "board.yaml").write_text(scenario.replace("\ndevices:\n", f"\ndevices:\n{BOARD_DEVICE}"), encoding="utf-8")
    (work / "board.obj").write_text(BOARD, encoding="utf-8")
    story = lineside("run", "board.yaml", "--case", "clear", "--report", "run.html", status=1)
    require("train tripped" in story, f"a mesh in the beam does not trip the train:\n{story}")


def locate_test(name: str, clone: Path) -> str:
    """Its id for pytest, in whichever file holds it."""
    for path in (clone / "tests").rglob("test_*.py"):
        if f"def {name}(" in path.read_text(encoding="utf-8"):
            return f"{path}::{name}"
    sys.exit(f"There is no test '{name}'. Correct TESTS_OF_THE_EXTRAS in {__file__}.")


def check_extras(installation: Installation, clone: Path) -> None:
    film = ["-o", "film.mp4", "--size", "640x360", "--at", "1 s", "--until", "1.2 s", "--pace", "1", "--fps", "10"]
    installation.lineside("render", "metro-stop", *film)
    require(b"avc1" in (installation.work / "film.mp4").read_bytes(), "the film holds no H.264 video")
    tests = [locate_test(name, clone) for name in TESTS_OF_THE_EXTRAS]
    call(installation.bin / "pytest", "-q", "-n", "1", *tests, cwd=clone)


def check_editable(installation: Installation, clone: Path, wheel: Path) -> None:
    installation.install("--no-deps", "--editable", clone)
    # pip leaves the byte code that pytest cached for the wheel's plugin, and those folders would hide the clone's.
    for leftover in installation.bin.parent.glob("lib/*/site-packages/lineside"):
        shutil.rmtree(leftover)
    python = installation.bin / "python"
    modules = [Path(name) for name in contents(wheel) if name.endswith(".py")]
    for folder in (installation.work, clone):
        call(python, "-m", "lineside", "run", "metro-stop", "--case", "green", cwd=folder)
        fingerprint = call(python, "-c", FINGERPRINT, cwd=folder)
        for module in modules:
            require(f"{module.parent.name}', '{module.name}'" in fingerprint, f"the fingerprint misses {module}")


def main(scratch: Path) -> None:
    clone = scratch / "clone"
    call("git", "clone", "--quiet", "--config", "core.symlinks=false", ROOT, clone, cwd=scratch)
    require((clone / "lineside" / "world").is_file(), "the clone has links after all")
    wheel = build_wheel(clone, scratch / "wheel")
    check_sdist(clone, wheel, scratch / "sdist")
    print("ok: a clone without links and its sdist build the same files", flush=True)
    expected = json.loads(call(sys.executable, "-m", "lineside", "run", "metro-stop", "--json", cwd=ROOT))

    oldest = find_python(OLDEST_PYTHON)
    if oldest is None:
        sys.exit(f"The lowest versions have wheels only for older Pythons. Install Python {OLDEST_PYTHON}.")
    lowest = Installation(oldest, scratch / "lowest")
    lowest.install(wheel, *lowest_versions(clone))
    check_commands(lowest, expected)
    check_extras(lowest, clone)
    print(f"ok: the wheel on Python {OLDEST_PYTHON}, with the lowest declared versions", flush=True)
    check_editable(lowest, clone, wheel)
    print("ok: an editable install of the clone, from outside it and inside", flush=True)

    newest = find_python(NEWEST_PYTHON)
    if newest is None:
        print(f"skipped: there is no Python {NEWEST_PYTHON} here")
        return
    latest = Installation(newest, scratch / "latest")
    latest.install(wheel)
    check_commands(latest, expected)
    print(f"ok: the wheel on Python {NEWEST_PYTHON}, with the newest versions")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
