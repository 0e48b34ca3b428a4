"""Tells a run in plain words: what happened when and where, the key measures, the verdict."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from lineside.world.core.units import everyday_unit, format_quantity
from lineside.world.results.events import Approach, Event, Reading
from lineside.world.results.verdicts import CaseResult, RunResult

_WIDEST_HEADING = 22
_MOST_EVENTS = 120


def print_run(console: Console, result: RunResult, reported: Sequence[str]) -> None:
    """`reported` names the measures to show; none means all."""
    console.print(Text(result.title, "bold"))
    for case in result.cases:
        console.print()
        console.print(Text.assemble((f"Case {case.name}", "bold"), f": {case.about}" if case.about else ""))
        for table in (_events(case.events), _measures(case, reported), _checks(case)):
            if table.row_count:
                console.print(Padding(table, (1, 0, 0, 2), expand=False))
    failed = [case.name for case in result.cases if not case.passed]
    count = len(result.cases)
    console.print()
    if failed:
        console.print(Text(f"FAILED: {', '.join(failed)} ({len(failed)} of {count}).", "bold red"))
    else:
        cases = "cases" if count > 1 else "case"
        console.print(Text(f"PASSED: every expectation holds in {count} {cases}.", "bold green"))
    print_warnings(console, result.warnings)


def print_warnings(console: Console, warnings: Sequence[str]) -> None:
    for warning in warnings:
        console.print(Text.assemble(("Warning: ", "bold yellow"), f"{warning}."), soft_wrap=True)


def _table(*headings: str, right: int = 0, headed: bool = True) -> Table:
    table = Table(box=None, pad_edge=False, header_style="dim", show_header=headed)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index < right else "left", no_wrap=index < right, overflow="fold")
    return table


def _events(events: Sequence[Event]) -> Table:
    trains = list(events[0].trains) if events else []
    # These columns never wrap, so a long name on one line would leave no room for the events.
    headings = [textwrap.fill(f"{name} at", _WIDEST_HEADING) for name in trains]
    table = _table("time", *headings, "event", right=1 + len(trains))
    several_tracks = len({state.track for event in events for state in event.trains.values()}) > 1
    worth, unit = everyday_unit(max((s.speed for e in events for s in e.trains.values()), default=0.0), "m/s")
    decimals = 1 if unit == "km/h" else 3
    left_out = len(events) - _MOST_EVENTS
    for index, event in enumerate(events):
        if _MOST_EVENTS // 2 <= index < _MOST_EVENTS // 2 + left_out:
            if index == _MOST_EVENTS // 2:
                table.add_row(*[""] * (1 + len(trains)), Text(f"… {left_out} more; --json lists all", "dim"))
            continue
        places = []
        for state in event.trains.values():
            track = state.track if several_tracks else ""
            places.append(Text(f"{track} {state.at:.3f} m {state.speed / worth:6.{decimals}f} {unit}"))
        words = f"{event.source} {event.kind} {event.detail}".strip()
        table.add_row(f"{event.t:.4f} s", *places, Text(words, "bold" if event.source in trains else ""))
    return table


def _margin(reading: Reading) -> str:
    if not reading.needs:
        return ""
    return (
        f"{reading.value / reading.needs:.2f} times the {format_quantity(reading.needs, reading.unit, 3)} needed to act"
    )


def _where(approach: Approach | None) -> str:
    if approach is None:
        return ""
    ours, theirs = approach.solids
    side = "left" if approach.offset >= 0 else "right"
    across = f"{format_quantity(round(abs(approach.offset), 4), 'm', 3)} {side}"
    up = f"{format_quantity(round(abs(approach.height), 4), 'm', 3)} {'up' if approach.height >= 0 else 'down'}"
    return f"{ours} to {theirs} at {approach.t:.3f} s: {approach.track} {approach.at:.3f} m, {across}, {up}"


def _measures(case: CaseResult, reported: Sequence[str]) -> Table:
    table = _table("measure", "value", "margin")
    for name in reported or case.readings:
        if reading := case.readings.get(name):
            table.add_row(
                Text(name),
                format_quantity(reading.value, reading.unit),
                Text(_margin(reading) or _where(case.nearest.get(name))),
            )
    return table


def _checks(case: CaseResult) -> Table:
    table = _table("", "", "", right=1, headed=False)
    for check in case.checks:
        verdict = Text("ok", "green") if check.passed else Text("FAIL", "bold red")
        table.add_row(
            verdict, check.tag, Text.assemble(check.name, (f" ({check.detail})" if check.detail else "", "dim"))
        )
    if not case.passed:
        for remark in case.remarks:
            table.add_row("", "note", Text(remark))
    return table


def print_tests(console: Console, verdicts: Sequence[Mapping[str, Any]], written: Sequence[Path], update: bool) -> None:
    for verdict in verdicts:
        if verdict["status"] == "passed":
            word = "ok", "green"
        elif verdict["status"] == "failed":
            word = "FAIL", "bold red"
        else:
            word = "ERROR", "bold red"
        console.print(Text.assemble(word, f" {verdict['file']} {verdict['case']}"), soft_wrap=True)
        for message in verdict["messages"]:
            console.print(Text(f"    {message}"), soft_wrap=True)
    failed = sum(verdict["status"] != "passed" for verdict in verdicts)
    notes = [f"Wrote {path}." for path in written]
    if update and failed:
        notes.append("A scenario that fails its own expectations keeps its old baseline.")
    elif not update:
        bare = dict.fromkeys(v["file"] for v in verdicts if v["status"] == "passed" and not v["compared"])
        notes += [
            f"{name} has no baseline, so only its expectations were checked. Store one with --update." for name in bare
        ]
    summary = f"FAILED: {failed} of {len(verdicts)}." if failed else f"PASSED: {len(verdicts)} of {len(verdicts)}."
    console.print(*map(Text, notes), Text(summary, "bold red" if failed else "bold green"), sep="\n", soft_wrap=True)
    print_warnings(console, [f"{v['file']} {v['case']}: {text}" for v in verdicts for text in v["warnings"]])
