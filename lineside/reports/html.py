"""One self-contained HTML page for a run or a study."""

import base64
import io
from collections.abc import Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from lineside.reports.cross_section import Illustration
from lineside.reports.drawing import dimensioned_figure
from lineside.reports.findings import Findings, Table, of_run
from lineside.reports.plots import run_figure
from lineside.reports.saving import save_figure
from lineside.reports.time_distance import Charted, time_distance_figure
from lineside.scenario.loader import Plan, Scenario
from lineside.studies.stretches import track_note
from lineside.world.core.files import write_text
from lineside.world.results.verdicts import RunResult

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2127; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem; margin-bottom: 0 } h2 { font-size: 1.15rem; margin: 2rem 0 .4rem }
.verdict { font-size: 1.2rem; font-weight: 600; padding: .8rem 1rem; border-radius: 6px; background: #fbe9e7 }
.warning { padding: .5rem 1rem; border-radius: 6px; background: #fff3cd }
.verdict.good { background: #e3f4e9 } .quiet, th { color: #5b636e } img { max-width: 100% }
table { border-collapse: collapse; width: 100% } th { font-weight: 500 }
td, th { text-align: left; vertical-align: top; padding: .25rem .8rem .25rem 0; border-bottom: 1px solid #e1e4e8 }
pre { background: #f3f4f6; padding: .5rem .8rem; white-space: pre-wrap; overflow-wrap: anywhere }
.fitted, .FAIL, .error { color: #b3261e; font-weight: 600 } .assumed { color: #9a6700 } summary { cursor: pointer }
"""
_MARKED = ("fitted", "assumed", "FAIL", "error")
_MOST_ROWS = 3000


def _table(table: Table) -> str:
    def cell(text: str) -> str:
        return f'<td class="{text}">{text}</td>' if text in _MARKED else f"<td>{escape(text)}</td>"

    headings = "".join(f"<th>{escape(heading)}</th>" for heading in table.headings)
    rows = "\n".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in table.rows[:_MOST_ROWS])
    left_out = len(table.rows) - _MOST_ROWS
    more = f"<p class=quiet>And {left_out} more.</p>" if left_out > 0 else ""
    return f"<table><tr>{headings}</tr>\n{rows}</table>{more}"


def _picture(figure: Figure, words: str) -> str:
    data = io.BytesIO()
    save_figure(figure, data, "png", dpi=130)
    return f'<img alt="{escape(words)}" src="data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}">'


def _cross_section(illustration: Illustration) -> list[str]:
    figure, paragraphs = illustration
    words = "A cross-section of where the part works, where it strikes, and where it passes"
    pictures = [_picture(figure, words)] if figure else []
    return ["<h2>Cross-section</h2>", *pictures, *(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)]


def _inputs(plan: Plan, about: Sequence[str]) -> list[str]:
    rows = [[f"{name}.{key}", *entry] for name, own in plan.inputs.by_id.items() for key, entry in own.items()]
    headings = ["setting", "value", "source"]
    chief = [row for row in rows if row[2] in ("given", "fitted", "patent") or row[0].rpartition(".")[0] in about]
    assumed = sum(row[2] == "assumed" for row in rows)
    return [
        f"<h2>Inputs, in case {escape(plan.name)}</h2>",
        f"<p>{assumed} of {len(rows)} settings are <span class=assumed>assumed</span>: typical, not measured. A "
        "<span class=fitted>fitted</span> one was tuned to meet a patent's figure, which is then no evidence. "
        "Given ones are the scenario's own.</p>",
        _table(Table("", headings, chief)),
        f"<details><summary>Every setting</summary>{_table(Table('', headings, rows))}</details>",
    ]


def write_report(
    path: Path,
    plan: Plan,
    kind: str,
    findings: Findings,
    figure: Figure,
    about: Sequence[str] = (),
    chart: Figure | None = None,
    cross_section: Illustration | None = None,
) -> None:
    """`about` names the ids whose settings were studied, and `chart` is a run's time-distance chart."""
    drawing = dimensioned_figure(plan, about)
    verdict_class = "verdict good" if findings.good else "verdict"
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f"<title>{escape(plan.title)}</title><style>{_STYLE}</style>",
        f"<h1>{escape(plan.title)}</h1><p class=quiet>{escape(kind)}. {escape(plan.file.about)}</p>",
        f'<p class="{verdict_class}">{escape(findings.verdict)}</p>',
        *(f"<p class=warning><b>Warning:</b> {escape(warning)}.</p>" for warning in findings.warnings),
        *(f"<p>{escape(note)}</p>" for note in (findings.track, *findings.notes) if note),
        *(f"<pre>{escape(command)}</pre>" for command in findings.commands),
        _picture(figure, kind),
        *(_cross_section(cross_section) if cross_section else []),
        *(
            ["<h2>Time and distance</h2>", _picture(chart, "The trains' paths and the signals' states")]
            if chart
            else []
        ),
        *(f"<h2>{escape(table.title)}</h2>{_table(table)}" for table in findings.tables if table.rows),
        *(["<h2>Geometry, at nominal values</h2>", _picture(drawing, "A dimensioned drawing")] if drawing else []),
        *_inputs(plan, about),
        "<p class=quiet>Made by Lineside, which is not a certified safety tool.</p></html>",
    ]
    write_text(path, "\n".join(parts) + "\n")


def write_run_report(
    path: Path,
    scenario: Scenario,
    result: RunResult,
    settings: Sequence[str],
    faults: Sequence[str],
    charted: Sequence[Charted],
    cross_section: Illustration | None = None,
) -> None:
    plans = {case.name: scenario.plan(case.name, settings, faults) for case in result.cases}
    findings = replace(of_run(result, scenario.file.report), track=track_note(plans, how="lineside sweep --vary"))
    write_report(
        path,
        plans[result.cases[0].name],
        kind="A run",
        findings=findings,
        figure=run_figure(result),
        chart=time_distance_figure(charted) if charted else None,
        cross_section=cross_section,
    )
