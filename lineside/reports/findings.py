"""Puts each study's result into words and tables, for the terminal and for a report alike."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from rich.console import Console
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text

from lineside.reports.console import print_warnings
from lineside.studies.faults import FaultResult
from lineside.studies.results import StudyResult
from lineside.studies.sweep import SweepResult, case_verdict
from lineside.studies.tolerance import ToleranceResult
from lineside.studies.variables import Variable
from lineside.studies.window import WindowResult
from lineside.world.core.units import format_number, format_quantity
from lineside.world.results.verdicts import RunResult

_MOST_ROWS = 400


@dataclass(frozen=True)
class Table:
    """Rows of text under a title. One with no rows is not shown."""

    title: str
    headings: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Findings:
    """A result in words: a verdict, good or not, with notes, tables and the commands that reproduce it."""

    good: bool
    verdict: str
    notes: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    commands: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    track: str = ""
    """One line on what the result owes to its track."""

    def print_to(self, console: Console, title: str) -> None:
        console.print(Text(title, "bold"))
        for table in self.tables:
            grid = RichTable(box=None, pad_edge=False, header_style="dim")
            for heading in table.headings:
                grid.add_column(Text(heading), overflow="fold")
            for row in table.rows[:_MOST_ROWS]:
                grid.add_row(*map(Text, row))
            if table.rows:
                more = f" (the first {_MOST_ROWS}; --json has all)" if len(table.rows) > _MOST_ROWS else ""
                console.print(Text(f"\n{table.title}{more}"), Padding(grid, (0, 0, 0, 2), expand=False))
        console.print(Text(f"\n{self.verdict}", "bold green" if self.good else "bold red"), soft_wrap=True)
        print_warnings(console, self.warnings)
        if self.track:
            console.print(Text(self.track), soft_wrap=True)
        for note in self.notes:
            console.print(Text(note))
        for command in self.commands:
            console.print(Text(f"  {command}"), soft_wrap=True)


def _errors(errors: Sequence[str]) -> Table:
    return Table("Samples that could not be run", ["error"], [[text] for text in errors])


def _of_study(result: StudyResult, errors: Sequence[str], findings: Findings) -> Findings:
    """Adds what every study must say. A failing nominal run and a sample's error each spoil the verdict."""
    verdict = findings.verdict
    if errors:
        verdict += " The study is incomplete: some of it could not be run."
    if result.nominal_failures:
        verdict += " The nominal run itself fails."
    centres = [f"In {value.text}." for value in result.own_values if value.effect == "centre"]
    return replace(
        findings,
        good=findings.good and not errors and not result.nominal_failures,
        verdict=verdict,
        notes=[*centres, *findings.notes],
        tables=[*findings.tables, _errors(errors)],
        warnings=result.warnings,
    )


def of_run(result: RunResult, reported: Sequence[str]) -> Findings:
    failed = [case.name for case in result.cases if not case.passed]
    checks = [
        [case.name, "ok" if check.passed else "FAIL", check.tag, check.name, check.detail]
        for case in result.cases
        for check in case.checks
    ]
    measures = [
        [
            case.name,
            name,
            format_quantity(reading.value, reading.unit),
            format_quantity(reading.needs, reading.unit) if reading.needs else "",
        ]
        for case in result.cases
        for name, reading in case.readings.items()
        if name in reported or not reported
    ]
    return Findings(
        good=not failed,
        verdict=f"These cases fail: {', '.join(failed)}." if failed else "Every expectation holds.",
        notes=[f"{case.name}: {remark}." for case in result.cases if not case.passed for remark in case.remarks],
        tables=[
            Table("Expectations", ["case", "verdict", "tag", "expectation", "detail"], checks),
            Table("Measures", ["case", "measure", "value", "needed to act"], measures),
        ],
        warnings=result.warnings,
    )


def of_window(result: WindowResult, variable: Variable) -> Findings:
    def value(number: float) -> str:
        return variable.text(number, 5)

    def gap(number: float, digits: int = 2) -> str:
        if result.unit == "m/s" and result.scan[-1].value >= 1:
            return f"{format_number(number * 3.6, digits + 1)} km/h"
        if result.unit == "K":
            return f"{format_number(number, digits)} K"
        return variable.text(number, digits + 2 if number >= 100 else digits)

    spans = " and ".join(f"from {value(low)} to {value(high)}" for low, high in result.windows)
    notes = []
    if result.nominal is not None and result.margin is not None:
        side = "has {} to spare" if result.margin >= 0 else "is {} outside"
        notes.append(f"Its nominal {value(result.nominal)} {side.format(gap(abs(result.margin), 3))}.")
    if result.windows and len(result.edges) < 2 * len(result.windows):
        notes.append("It still holds at an end of the range, so the window may go further.")
    found = f" Edges are found to {gap(result.resolution)}, and checked by full runs." if result.edges else ""
    notes.append(
        f"The scan's steps were up to {gap(result.scan_step)}, so a narrower window or hole may be missed.{found}"
    )
    if result.edges:
        notes.append("To see each edge fail:")
    edges = [
        [
            f"{'above' if edge.outside > edge.inside else 'below'} {value(edge.inside)}",
            " ".join([edge.case or "", *edge.conditions]),
            f"{edge.expectation} ({edge.tag})" if edge.expectation else "it cannot be built or run",
            edge.reason,
        ]
        for edge in result.edges
    ]
    if not result.windows:
        failing = [point for point in result.scan if not point.error]
        edges = [[value(point.value), point.reason] for point in failing[:: len(failing) // 5 + 1]]
    headings = ["value", "case", "what fails", "why"] if result.windows else ["value", "what fails"]
    findings = Findings(
        good=bool(result.windows) and (result.margin or 0.0) >= 0,
        verdict=f"{result.parameter} works {spans}."
        if spans
        else f"No value of {result.parameter} that was tried works.",
        notes=notes,
        tables=[Table("What limits it", headings, edges)],
        commands=[edge.command for edge in result.edges],
        track=result.track,
    )
    if all(point.error for point in result.scan):
        findings = Findings(good=False, verdict=f"No value of {result.parameter} could be run.")
    return _of_study(result, result.errors, findings)


def of_sweep(result: SweepResult, variables: Sequence[Variable]) -> Findings:
    verdict_words = {"pass": "ok", "fail": "FAIL", "error": "error"}
    tables = []
    for case in result.cases:
        names = [
            name for name in result.measures if any(name in point.measures.get(case, {}) for point in result.points)
        ]
        rows = []
        for point in result.points:
            own = point.measures.get(case, {})
            values = [variable.text(value, 5) for variable, value in zip(variables, point.values, strict=True)]
            measures = [format_quantity(own[name], result.units[name]) if name in own else "" for name in names]
            rows.append([*values, verdict_words[case_verdict(point, case)], *measures])
            if point.conditions:
                rows[-1].append(" ".join(point.conditions[case]))
        headings = [*result.parameters, "verdict", *names]
        if result.points[0].conditions:
            headings.append("at its worst, under")
        tables.append(Table(f"Case {case}", headings, rows))
    passed = sum(point.passed for point in result.points)
    unrun = [point.reason for point in result.points if len(point.measures) < len(result.cases)]
    findings = Findings(
        good=passed > 0,
        verdict=f"Every case holds at {passed} of {len(result.points)} points.",
        tables=tables,
        track=result.track,
    )
    return _of_study(result, list(dict.fromkeys([*result.errors, *unrun])), findings)


def of_tolerance(result: ToleranceResult) -> Findings:
    judged = result.count - result.crashed
    if not judged:
        return _of_study(result, result.errors, Findings(good=False, verdict="No sample could be run."))
    low, high = result.interval
    rows = [[i.setting, i.tolerance, f"{i.correlation:.2f}", i.harmful] for i in result.influences]
    worst = result.worst
    chance = [f"A correlation under about {2 / judged**0.5:.2f} may be chance."] if rows else []
    findings = Findings(
        good=not result.failures,
        verdict=f"{result.failures} of {judged} samples fail: {result.failure_rate:.1%}, "
        f"and between {low:.1%} and {high:.1%} with 95 % confidence.",
        notes=[
            f"{result.wrong_side} of them fail a safety expectation. The seed was {result.seed}.",
            *chance,
            "The sample with the least margin passes:" if worst.passed else f"The worst sample: {worst.reason}.",
        ],
        tables=[Table("What matters most", ["setting", "tolerance", "correlation", "harmful if"], rows)],
        commands=[result.worst_command],
        track=result.track,
    )
    return _of_study(result, result.errors, findings)


def of_faults(result: FaultResult) -> Findings:
    def listed(verdict: str) -> list[list[str]]:
        return [[entry.fault, entry.about, entry.reason] for entry in result.faults if entry.verdict == verdict]

    counts = result.counts
    headings = ["fault", "meaning", "what fails"]
    unsafe = [entry.command for entry in result.faults if entry.verdict == "wrong-side"]
    summary = (
        f"Of {len(result.faults)} single faults, {counts['wrong-side']} are wrong-side, {counts['right-side']} are "
        f"right-side and {counts['no-effect']} have no effect."
    )
    if "undecided" in counts:
        summary += f" {counts['undecided']} are undecided, and may be wrong-side."
    if counts["error"]:
        summary += f" {counts['error']} could not be run."
    notes = ["Each fault was there from the start. One that strikes later may do otherwise."]
    if unsafe:
        notes.append("To see the first wrong-side one:")
    findings = Findings(
        good=not counts["wrong-side"] and not counts["error"] and "undecided" not in counts,
        verdict=summary,
        notes=notes,
        tables=[
            Table("Wrong-side: safety fails", headings, listed("wrong-side")),
            Table("Undecided: the expectations cannot tell", ["fault", "meaning", "why"], listed("undecided")),
            Table("Right-side: only service suffers", headings, listed("right-side")),
            Table("Could not be run", headings, listed("error")),
        ],
        commands=unsafe[:1],
    )
    return _of_study(result, result.errors, findings)
