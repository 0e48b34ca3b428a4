"""Runs scenario files against their expectations and their baselines."""

import os
import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from lineside.regression import baselines
from lineside.regression.baselines import Comparison, StoredCase
from lineside.scenario.library import demos
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.studies.pools import LocalPool
from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.files import refusing_bad_paths
from lineside.world.core.printable import printable

PATTERN = "*.lineside.yaml"
_MOST_LISTED = 5


@dataclass
class Verdict:
    """How one case of one file did, against its expectations and its baseline."""

    file: str
    case: str
    status: str
    """passed, failed, bad-input or error."""
    messages: list[str] = field(default_factory=list)
    seconds: float = 0.0
    compared: bool = False
    fresh: StoredCase | None = None
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        # pytest prints these as they are.
        self.messages = list(map(printable, self.messages))
        self.warnings = list(map(printable, self.warnings))


@dataclass(frozen=True)
class ScenarioUnderTest:
    """A scenario, and the path of its baseline."""

    name: str
    scenario: Scenario
    baseline: Path
    force: bool = False
    """Whether an update may overwrite a baseline that has been edited."""

    @classmethod
    def open(cls, name: str, force: bool = False) -> "ScenarioUnderTest":
        with refusing_bad_paths():
            return cls(name, Scenario(name), _baseline_of(name), force)

    def check(self, case: str, updating: bool) -> Verdict:
        began = time.perf_counter()
        try:
            with refusing_bad_paths():
                if updating and not self.force:
                    baselines.protect(self.baseline)
                verdict = self._check(case, None if updating else baselines.load(self.baseline))
        except InputError as error:
            verdict = Verdict(self.name, case, "bad-input", [str(error)])
        verdict.seconds = time.perf_counter() - began
        return verdict

    def _check(self, case: str, stored: dict[str, StoredCase] | None) -> Verdict:
        plan = self.scenario.plan(case)
        with Simulation(plan) as simulation:
            simulation.run()
            result, scale = simulation.result(), simulation.site.network.scale
        inputs = {
            f"{name}.{key}": value for name, own in plan.inputs.as_written().items() for key, value in own.items()
        }
        failed = [check for check in result.checks if not check.passed]
        messages = []
        for check in failed:
            detail = f"; but {check.detail}" if check.detail else ""
            messages.append(f"Expected ({check.tag}): {check.name}{detail}")
        if failed:
            messages += [f"Note: {remark}" for remark in result.remarks[:_MOST_LISTED]]
        warnings = list(result.warnings)
        # A later release may give a demo more cases and expectations, which is no change of the user's.
        from_a_demo = Path(self.scenario.cases[case].where().file) in demos().values()
        if stored is not None and case not in stored and from_a_demo:
            warnings.append("the demo has gained this case, which the baseline lacks. Add it with --update")
        elif stored is not None and case not in stored:
            messages.append("The baseline has no such case. Add it with --update.")
        elif stored is not None:
            comparison = Comparison(stored[case], result, plan.file.baseline, scale, may_watch_more=from_a_demo)
            if differences := [*comparison.events()[:1], *comparison.measures()]:
                messages.append(f"First difference: {differences[0]}")
                messages += [f"Also: {words}" for words in differences[1:_MOST_LISTED]]
                messages += [f"Changed setting: {words}" for words in comparison.inputs(inputs)[:_MOST_LISTED]]
        status = "failed" if messages else "passed"
        return Verdict(
            self.name,
            case,
            status,
            messages,
            compared=stored is not None,
            fresh=StoredCase.of(result, inputs),
            warnings=warnings,
        )

    def lost_cases(self) -> list[Verdict]:
        message = "The scenario no longer has this case. Drop it from the baseline with --update."
        gone = [case for case in baselines.load(self.baseline) or {} if case not in self.scenario.cases]
        return [Verdict(self.name, case, "failed", [message], compared=True) for case in gone]

    def update(self, verdicts: Sequence[Verdict]) -> bool:
        """A result that fails its own expectations is never stored as the right one."""
        sound = all(verdict.status == "passed" for verdict in verdicts)
        if sound:
            baselines.save(self.baseline, {verdict.case: verdict.fresh for verdict in verdicts if verdict.fresh})
        return sound


def _baseline_of(name: str) -> Path:
    # A demo's baseline is the user's, so it is kept in the working folder.
    return baselines.baseline_path(Path(name) if Path(name).is_file() else Path(f"{name}.yaml"))


def baseline_paths(names: Sequence[str]) -> list[Path]:
    """One for each scenario, however many times and ways it is named."""
    paths = {(os.path.realpath(name), os.path.realpath(_baseline_of(name))): _baseline_of(name) for name in names}
    return list(paths.values())


def _visible_yaml(folder: Path) -> Iterator[Path]:
    """Unlike `rglob`, it fails on a folder that cannot be read, whose scenarios would otherwise go untested."""
    for path in folder.iterdir():
        if path.name.startswith("."):
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _visible_yaml(path)
        elif path.match("*.yaml"):
            yield path


def find(paths: Sequence[str]) -> list[str]:
    found: list[str] = []
    for name in paths:
        path = Path(name)
        if path.is_dir():
            visible = sorted(_visible_yaml(path))
            files = [p for p in visible if p.match(PATTERN)]
            if not files:
                files = [p for p in visible if p.parent == path and _is_scenario(p)]
            if not files:
                raise InputError(Where(name), "holds no scenario", f"Name files {PATTERN}, or give one by itself.")
            found += map(str, files)
        elif path.is_file() or name in demos():
            found.append(name)
        else:
            raise InputError(Where(name), "is neither a file, a folder nor a demo", suggest(name, demos()))
    return list(dict.fromkeys(found))


def _is_scenario(path: Path) -> bool:
    """Told without parsing, so that one with a mistake in it is reported and not passed over."""
    text = path.read_bytes().replace(b"\0", b"")
    return b"format" in text and bool(re.search(rb"^\W{0,3}(tracks|devices|like)\W?:", text, re.MULTILINE))


def run_tests(
    paths: Sequence[str], update: bool, workers: int | None, progress: Callable[[str], object], force: bool = False
) -> tuple[list[Verdict], list[Path]]:
    """The verdicts in order, and the baselines that were written."""
    subjects: dict[str, ScenarioUnderTest] = {}
    by_file: dict[str, list[Verdict]] = {}
    for name in find(paths):
        try:
            subject = ScenarioUnderTest.open(name, force)
            by_file[name] = [] if update else subject.lost_cases()
            subjects[name] = subject
        except InputError as error:
            by_file[name] = [Verdict(name, "", "bad-input", [str(error)])]
    jobs = [(name, case, update) for name, subject in subjects.items() for case in subject.scenario.cases]
    pool = LocalPool(_Checker(subjects), _crashed, workers)
    done: dict[int, Verdict] = {}
    try:
        for index, verdict in pool.run(jobs):
            verdict.file, verdict.case, _ = jobs[index]
            done[index] = verdict
            progress(f"testing: {len(done)} of {len(jobs)}")
    finally:
        pool.close()
    for index in sorted(done):
        by_file[done[index].file].append(done[index])
    written = []
    if update:
        for name, subject in subjects.items():
            if subject.update(by_file[name]):
                written.append(subject.baseline)
    return [verdict for verdicts in by_file.values() for verdict in verdicts], written


def _crashed(why: str) -> Verdict:
    return Verdict("", "", "error", [why])


@dataclass(frozen=True)
class _Checker:
    subjects: dict[str, ScenarioUnderTest]

    def __call__(self, job: tuple[str, str, bool]) -> Verdict:
        name, case, updating = job
        try:
            return self.subjects[name].check(case, updating)
        except Exception as error:
            return _crashed(f"internal fault: {error!r}")


def junit(verdicts: Sequence[Verdict]) -> str:
    def legal(text: str) -> str:
        return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "?", text)

    def counts(own: Sequence[Verdict]) -> dict[str, str]:
        failures, passes = (sum(verdict.status == status for verdict in own) for status in ("failed", "passed"))
        totals = {"tests": len(own), "failures": failures, "errors": len(own) - failures - passes}
        return {key: str(value) for key, value in totals.items()} | {"time": f"{sum(v.seconds for v in own):.3f}"}

    root = ElementTree.Element("testsuites", counts(verdicts))
    for name in dict.fromkeys(verdict.file for verdict in verdicts):
        own = [verdict for verdict in verdicts if verdict.file == name]
        suite = ElementTree.SubElement(root, "testsuite", counts(own), name=legal(name))
        for verdict in own:
            names = {
                "classname": legal(name),
                "name": legal(verdict.case or "loading"),
                "time": f"{verdict.seconds:.3f}",
            }
            case = ElementTree.SubElement(suite, "testcase", names)
            if verdict.status != "passed":
                kind = "failure" if verdict.status == "failed" else "error"
                problem = ElementTree.SubElement(case, kind, message=legal(verdict.messages[0]))
                problem.text = legal("\n".join(verdict.messages))
            if verdict.warnings:
                text = "\n".join(f"Warning: {warning}." for warning in verdict.warnings)
                ElementTree.SubElement(case, "system-err").text = legal(text)
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"
