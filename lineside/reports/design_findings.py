"""Puts into words the best design, and the pairs of faults."""

import math
import shlex
from dataclasses import replace

from lineside.reports.findings import Findings, Table
from lineside.studies.fault_pairs import FaultPair
from lineside.studies.faults import FaultResult
from lineside.studies.optimise import DesignLimit, FailureRate, OptimiseResult
from lineside.studies.variables import Variable

_COMPARISONS = {
    "fails-less": "It fails less often than your design.",
    "more-room": "These samples do not show it to fail less than your design, but it leaves more room.",
    "no-better": "It is no better than your design, as far as these samples show.",
    "worse": "It is worse than your design, so keep that.",
}
_EXACT_COMPARISONS = _COMPARISONS | {
    "fails-less": "It works, and your design does not.",
    "more-room": "It leaves more room than your design.",
    "no-better": "It is no better than your design.",
}
"""For a study in which nothing is drawn at random, so that one run judges a design."""


def _run_row(name: str, rate: FailureRate) -> list[str]:
    if rate.failure_rate is None:
        return [name, "could not be run"]
    return [name, "fails" if rate.failures else "passes"]


def _rate_row(name: str, rate: FailureRate) -> list[str]:
    if rate.failure_rate is None:
        return [name, "none could be run", "", ""]
    (low, high), judged = rate.interval, rate.count - rate.crashed
    return [name, f"{rate.failures} of {judged}", f"{rate.failure_rate:.1%}", f"{low:.1%} to {high:.1%}"]


def _limit_row(limit: DesignLimit, variables: dict[str, Variable]) -> list[str]:
    if limit.setting is None or limit.room is None:
        return [limit.expectation, "no varied setting", "", str(limit.failures)]
    variable = variables[limit.setting]
    if limit.room < 0:
        room = "none"
    elif variable.dimension.si == "K":
        room = f"{limit.room:.2g} K"
    else:
        room = variable.text(limit.room, 3)
    return [
        limit.expectation,
        f"{'more' if limit.side == 'above' else 'less'} {limit.setting}",
        room,
        str(limit.failures),
    ]


def _trial_tables(result: OptimiseResult, variables: dict[str, Variable]) -> list[Table]:
    """How the two designs did, and what limits the best."""
    designs = {"yours": result.before, "best": result.after}
    limits = [_limit_row(limit, variables) for limit in result.limits]
    title = "What still limits it, from the nearest"
    if not result.random:
        return [
            Table("In a full run", ["design", "verdict"], [_run_row(name, rate) for name, rate in designs.items()]),
            Table(title, ["expectation", "fails with", "room"], [row[:3] for row in limits]),
        ]
    rates = [_rate_row(name, rate) for name, rate in designs.items()]
    return [
        Table("On fresh samples", ["design", "failures", "rate", "with 95 % confidence"], rates),
        Table(title, ["expectation", "fails with", "room beyond the tolerances", "fresh failures"], limits),
    ]


def _is_as_given(result: OptimiseResult) -> bool:
    pairs = ((best, result.nominal[key]) for key, best in result.best.items())
    same = all(given is not None and math.isclose(best, given, rel_tol=1e-6) for best, given in pairs)
    return same and result.comparison == "no-better"


def _optimise_verdict(result: OptimiseResult, design: str) -> str:
    if all(sample.error for sample in result.samples):
        return "No design could be run."
    if not result.works and not any(sample.passed for sample in result.samples):
        return f"No design that was tried works. The nearest is {design}."
    if _is_as_given(result):
        verdict = f"No design was found that does better than yours: {design}."
    else:
        comparisons = _COMPARISONS if result.random else _EXACT_COMPARISONS
        verdict = f"The best design found is {design}. {comparisons[result.comparison]}"
    return verdict if result.works else f"{verdict} It does not pass a full run."


def of_optimise(result: OptimiseResult, variables: list[Variable]) -> Findings:
    by_key = {variable.key: variable for variable in variables}
    values = []
    for key, variable in by_key.items():
        low, high = (variable.text(end, 5) for end in result.ranges[key])
        given = result.nominal[key]
        yours = "not set" if given is None else variable.text(given, 5)
        values.append([key, f"{low} to {high}", yours, variable.text(result.best[key])])
    verdict = _optimise_verdict(result, ", ".join(f"{row[0]} {row[3]}" for row in values))
    if result.errors:
        verdict += " The study is incomplete: some of it could not be run."
    notes = [f"In {value.text}." for value in result.own_values if value.effect == "centre"]
    notes += [
        f"{key} lies on the {end} bound of its range, so a better design may lie beyond it."
        for key, end in result.on_bounds.items()
    ]
    unmoved = sum(limit.failures for limit in result.limits if limit.setting is None)
    if result.random and result.works and unmoved:
        notes.append(
            f"The search found no varied setting behind {unmoved} of the fresh failures. "
            "'lineside tolerance' shows which tolerances matter most."
        )
    if result.random:
        notes.append(
            f"The search took {len(result.samples)} samples, and the rates are of fresh ones. The seed was "
            f"{result.seed}."
        )
    else:
        notes.append(
            "No tolerance or rough track varies anything, so room alone decides among the designs that work. "
            "To say how much a setting varies as it is built, add --tolerance ID.FIELD=+-SIZE."
        )
    keeps_own = result.comparison == "worse" or not result.works
    flags = shlex.join(word for setting in result.settings for word in ("--set", setting))
    notes.append("To see it run:" if keeps_own or _is_as_given(result) else f"To use it, add {flags}:")
    return Findings(
        good=not keeps_own and not result.after.failures and not result.errors,
        verdict=verdict,
        notes=notes,
        tables=[
            Table("The design", ["setting", "range", "yours", "best"], values),
            *_trial_tables(result, by_key),
            Table("Samples that could not be run", ["error"], [[text] for text in result.errors]),
        ],
        commands=[result.command],
        warnings=result.warnings,
        track=result.track,
    )


def _pair_rows(pairs: list[FaultPair], groups: list[list[str]]) -> list[list[str]]:
    """One row stands for all the pairs that differ only by equivalent faults."""
    group_of = {fault: group for group in groups for fault in group}
    rows: dict[frozenset[str], list[str]] = {}
    for pair in pairs:
        sides = [" or ".join(group_of.get(fault, [fault])) for fault in pair.faults]
        rows.setdefault(frozenset(sides), [*sides, pair.reason])
    return list(rows.values())


def with_pairs(findings: Findings, result: FaultResult) -> Findings:
    """Adds a fault study's pairs to the findings of its single faults, if it has them."""
    if result.pairs is None or result.hidden is None or result.pair_counts is None:
        return findings
    counts, groups = result.pair_counts, result.equivalent or []
    risky = [each for each in result.hidden if each.wrong_side_with]
    verdict = (
        f"{findings.verdict} Of {counts['pairs']:,} pairs that begin with one of the {len(result.hidden)} hidden "
        f"faults, {len(result.pairs)} are wrong-side though neither fault is alone."
    )
    if result.undecided_pairs:
        verdict += f" {len(result.undecided_pairs)} more are undecided."
    headings = ["hidden fault", "second fault", "what fails"]
    tables = [
        Table("Wrong-side pairs", headings, _pair_rows(result.pairs, groups)),
        Table("Undecided pairs", [*headings[:2], "why"], _pair_rows(result.undecided_pairs or [], groups)),
        Table(
            "Hidden faults that most need a periodic test",
            ["fault", "meaning", "second faults that make it wrong-side", "of them hidden"],
            [[each.fault, each.about, str(len(each.wrong_side_with)), str(each.hidden_too)] for each in risky],
        ),
    ]
    notes = [note for note in findings.notes if not note.endswith(":")]
    notes.append(f"The pairs took {counts['runs']:,} runs of one case each.")
    shown = {"fault": findings.commands[:1], "pair": [pair.command for pair in result.pairs[:1]]}
    if kinds := [kind for kind, commands in shown.items() if commands]:
        notes.append(f"To see the first wrong-side {' and '.join(kinds)}:")
    return replace(
        findings,
        good=findings.good and not result.pairs and not result.undecided_pairs,
        verdict=verdict,
        notes=notes,
        tables=[*findings.tables, *tables],
        commands=[*shown["fault"], *shown["pair"]],
    )
