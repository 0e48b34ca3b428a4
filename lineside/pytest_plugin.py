"""Collects *.lineside.yaml as tests. It is loaded by every pytest run, so it imports nothing until it finds one."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from lineside.regression.runner import ScenarioUnderTest, Verdict

_WARNING = "lineside warning"


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--lineside-update", action="store_true", help="Rewrite the baselines of *.lineside.yaml files.")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    return ScenarioFile.from_parent(parent, path=file_path) if file_path.name.endswith(".lineside.yaml") else None


def pytest_terminal_summary(terminalreporter: Any) -> None:
    for outcome in ("passed", "failed"):
        for report in terminalreporter.stats.get(outcome, []):
            for key, text in getattr(report, "user_properties", []):
                if key == _WARNING:
                    terminalreporter.write_line(f"Warning: {report.fspath} {text}.", yellow=True)


class ScenarioFile(pytest.File):
    """A scenario file, collected as one test for each case."""

    def collect(self) -> Iterator[pytest.Item]:
        from lineside.regression.runner import ScenarioUnderTest
        from lineside.world.core.errors import InputError

        updating = self.config.getoption("--lineside-update")
        try:
            subject = ScenarioUnderTest.open(str(self.path))
            lost = [] if updating else subject.lost_cases()
        except InputError as error:
            raise self.CollectError(str(error)) from None
        # One item writes the whole baseline, so that parallel workers cannot overwrite each other's cases.
        names = ["update"] if updating else [*subject.scenario.cases, *(verdict.case for verdict in lost)]
        for name in names:
            yield CaseItem.from_parent(self, name=name, subject=subject, lost=[v for v in lost if v.case == name])


class CaseItem(pytest.Item):
    """The test of one case, or the rewriting of a file's baseline."""

    def __init__(self, *, subject: "ScenarioUnderTest", lost: "list[Verdict]", **options: Any) -> None:
        super().__init__(**options)
        self._subject, self._lost = subject, lost

    def runtest(self) -> None:
        subject = self._subject
        if self.config.getoption("--lineside-update"):
            verdicts = [subject.check(case, updating=True) for case in subject.scenario.cases]
            subject.update(verdicts)
        else:
            verdicts = self._lost or [subject.check(self.name, updating=False)]
        # Not Python warnings, which a project may have turned into errors.
        for verdict in verdicts:
            self.user_properties += [(_WARNING, f"{verdict.case}: {warning}") for warning in verdict.warnings]
        if messages := [f"{verdict.case}: {message}" for verdict in verdicts for message in verdict.messages]:
            pytest.fail("\n".join(messages), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"case {self.name}"
