"""The commands that run studies. Heavy imports wait until one is run."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lineside.cli.options import (
    EXPECTATIONS_FAILED,
    INTERRUPTED,
    AsJson,
    Case,
    CrossSection,
    Faults,
    Force,
    Report,
    ScenarioName,
    Sets,
    Workers,
    check_cross_section,
    print_json,
)
from lineside.cli.outputs import check_scenario_outputs
from lineside.world.core.printable import unfiltered

if TYPE_CHECKING:
    from lineside.reports.cross_section import Illustration
    from lineside.reports.findings import Findings
    from lineside.studies.study import Study

Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run the samples on this Dask scheduler.")]
Full = Annotated[bool, typer.Option("--full", help="Run every sample in full, with no shortcuts.")]
Across = Annotated[
    list[str] | None,
    typer.Option(metavar="ID.FIELD=A,B", help="It must hold under each of these too. For a track's seed: 1..20."),
]
Plot = Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Draw it as a .png, .svg or .pdf.")]


@contextmanager
def _studying(
    scenario: str,
    case: str | None,
    sets: list[str] | None,
    faults: list[str] | None,
    workers: int | None,
    scheduler: str | None,
    full: bool,
    outputs: Sequence[Path | None],
    force: bool,
) -> Iterator["Study"]:
    from lineside.reports.terminal import status_line
    from lineside.studies.study import Study

    check_scenario_outputs(outputs, scenario, sets or (), force)
    if outputs[0]:
        from lineside.reports.plots import check_picture_name

        check_picture_name(outputs[0])
    try:
        with (
            status_line() as progress,
            Study(
                scenario,
                case=case,
                settings=sets or (),
                faults=faults or (),
                workers=workers,
                scheduler=scheduler,
                shortcuts=not full,
                progress=progress,
            ) as study,
        ):
            yield study
    except KeyboardInterrupt:
        print("Interrupted. The same command will resume from here.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None


def _present(
    study: "Study",
    kind: str,
    document: dict[str, Any],
    findings: "Findings",
    draw: Callable[[Any], Any],
    keys: Sequence[str],
    outputs: tuple[Path | None, Path | None, bool],
    cross_section: "Illustration | None" = None,
) -> None:
    """`draw` is given the plots module, which is slow to import."""
    from lineside.reports.terminal import console

    plot, report, as_json = outputs
    if plot or report:
        from lineside.reports import plots
        from lineside.reports.html import write_report

        if plot:
            plots.save(draw(plots), plot)
        if report:
            owners = [key.rpartition(".")[0] for key in keys]
            write_report(
                report,
                study.plans[study.cases[0]],
                kind=kind,
                findings=findings,
                figure=draw(plots),
                about=owners,
                cross_section=cross_section,
            )
    if as_json:
        print_json(**document, resumed=study.resumed)
    else:
        findings.print_to(console(), f"{study.scenario.title}: {kind[0].lower()}{kind[1:]}")
        if study.resumed:
            console().print(f"{study.resumed} samples were kept from an interrupted study.")
        for path in filter(None, (plot, report)):
            print(f"Wrote {path}.")


def window(
    scenario: ScenarioName,
    vary: Annotated[str, typer.Option(metavar="ID.FIELD=LOW..HIGH", help="The setting, and where to look.")],
    across: Across = None,
    steps: Annotated[int, typer.Option(min=2, metavar="N", help="Points in the first scan.")] = 25,
    resolution: Annotated[str | None, typer.Option(metavar="SIZE", help="How closely to find each edge.")] = None,
    case: Case = None,
    sets: Sets = None,
    faults: Faults = None,
    plot: Plot = None,
    report: Report = None,
    cross_section: CrossSection = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    full: Full = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Find the ranges of one setting in which every case holds."""
    from lineside.reports.findings import of_window
    from lineside.studies.window import WindowSearch

    check_cross_section(cross_section, report)
    with _studying(
        scenario,
        case=case,
        sets=sets,
        faults=faults,
        workers=workers,
        scheduler=scheduler,
        full=full,
        outputs=(plot, report),
        force=force,
    ) as study:
        search = WindowSearch(study, vary, across or (), steps, resolution)
        result, variable = search.run(), search.variable
        illustration = None
        if report and cross_section is not False:
            from lineside.cli.cross_sections import meeting_for, of_study

            meeting = meeting_for(study, [variable.key])
            illustration = of_study(study, meeting, asked=cross_section, conditions=search.conditions)
        _present(
            study,
            kind=f"The window of {variable.key}",
            document=result.to_json(),
            findings=of_window(result, variable),
            draw=lambda plots: plots.window_figure(result, variable, study.units),
            keys=[variable.key],
            outputs=(plot, report, as_json),
            cross_section=illustration,
        )
    raise typer.Exit(0 if result.windows and not result.errors else EXPECTATIONS_FAILED)


def sweep(
    scenario: ScenarioName,
    vary: Annotated[
        list[str], typer.Option(metavar="ID.FIELD=LOW..HIGH[:N]", help="Or a list, A,B,C. Give it once or twice.")
    ],
    across: Across = None,
    measure: Annotated[list[str] | None, typer.Option(metavar="NAME", help="The scenario's own if left out.")] = None,
    steps: Annotated[int, typer.Option(min=2, metavar="N", help="Points along a range that does not say.")] = 11,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table here, in SI units.")] = None,
    case: Case = None,
    sets: Sets = None,
    faults: Faults = None,
    plot: Plot = None,
    report: Report = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    full: Full = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Tabulate verdicts and measures over one setting or two."""
    from lineside.reports.findings import of_sweep
    from lineside.studies.sweep import Sweep
    from lineside.world.core.files import write_text

    with _studying(
        scenario,
        case=case,
        sets=sets,
        faults=faults,
        workers=workers,
        scheduler=scheduler,
        full=full,
        outputs=(plot, report, csv),
        force=force,
    ) as study:
        job = Sweep(study, vary, measure or (), steps, across or ())
        result = job.run()
        if csv:
            write_text(csv, result.to_csv())
        _present(
            study,
            kind=f"A sweep of {' and '.join(result.parameters)}",
            document=result.to_json(),
            findings=of_sweep(result, job.variables),
            draw=lambda plots: plots.sweep_figure(result, job.variables),
            keys=result.parameters,
            outputs=(plot, report, as_json),
        )
    raise typer.Exit(EXPECTATIONS_FAILED if result.errors else 0)


def tolerance(
    scenario: ScenarioName,
    samples: Annotated[int, typer.Option("--samples", "-n", min=1, metavar="N", help="How many.")] = 200,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same samples.")] = 1,
    extra: Annotated[
        list[str] | None, typer.Option("--tolerance", metavar="ID.FIELD=±SIZE", help="Besides the scenario's own.")
    ] = None,
    case: Case = None,
    sets: Sets = None,
    faults: Faults = None,
    plot: Plot = None,
    report: Report = None,
    cross_section: CrossSection = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    full: Full = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Estimate how often a scenario fails when its settings vary within their tolerances."""
    from lineside.reports.findings import of_tolerance
    from lineside.studies.tolerance import ToleranceStudy

    check_cross_section(cross_section, report)
    with _studying(
        scenario,
        case=case,
        sets=sets,
        faults=faults,
        workers=workers,
        scheduler=scheduler,
        full=full,
        outputs=(plot, report),
        force=force,
    ) as study:
        job = ToleranceStudy(study, extra or (), samples, seed)
        variables = [entry.variable for entry in job.tolerances]
        illustration = None
        if report and cross_section is not False:
            from lineside.cli.cross_sections import meeting_for, of_study

            meeting = meeting_for(study, [variable.key for variable in variables])
            result = job.run(meeting)
            illustration = of_study(study, meeting, asked=cross_section, samples=job.outcomes)
        else:
            result = job.run()
        _present(
            study,
            kind="A tolerance study",
            document=result.to_json(),
            findings=of_tolerance(result),
            draw=lambda plots: plots.tolerance_figure(result, variables),
            keys=[influence.setting for influence in result.influences[:1]],
            outputs=(plot, report, as_json),
            cross_section=illustration,
        )
    raise typer.Exit(EXPECTATIONS_FAILED if result.errors else 0)


def optimise(
    scenario: ScenarioName,
    vary: Annotated[
        list[str], typer.Option(metavar="ID.FIELD=LOW..HIGH", help="A setting, and where to look. Up to six times.")
    ],
    samples: Annotated[
        int, typer.Option("--samples", "-n", min=1, metavar="N", help="Fresh ones, for the best design and for yours.")
    ] = 100,
    budget: Annotated[
        int | None, typer.Option(metavar="N", help="Samples for the search; some hundreds if left out.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same samples.")] = 1,
    extra: Annotated[
        list[str] | None, typer.Option("--tolerance", metavar="ID.FIELD=±SIZE", help="Besides the scenario's own.")
    ] = None,
    case: Case = None,
    sets: Sets = None,
    faults: Faults = None,
    plot: Plot = None,
    report: Report = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    full: Full = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Find the values of up to six settings that fail least, and among those leave most room."""
    from lineside.reports.design_findings import of_optimise
    from lineside.studies.optimise import Optimisation

    with _studying(
        scenario,
        case=case,
        sets=sets,
        faults=faults,
        workers=workers,
        scheduler=scheduler,
        full=full,
        outputs=(plot, report),
        force=force,
    ) as study:
        job = Optimisation(study, vary, extra or (), samples=samples, budget=budget, seed=seed)
        result, variables = job.run(), [each.variable for each in job.ranges]
        _present(
            study,
            kind="The best design",
            document=result.to_json(),
            findings=of_optimise(result, variables),
            draw=lambda plots: plots.optimise_figure(result, variables),
            keys=list(result.best),
            outputs=(plot, report, as_json),
        )
    raise typer.Exit(0 if result.works and not result.errors else EXPECTATIONS_FAILED)


def _announce(text: str) -> None:
    """On a terminal it takes the place of the line of progress."""
    print(f"\r{text}" if sys.stderr.isatty() else text, file=unfiltered(sys.stderr), flush=True)


def faults(
    scenario: ScenarioName,
    only: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="An id, or a pattern such as '*:open'.")
    ] = None,
    pairs: Annotated[
        bool, typer.Option("--pairs", help="Then add a second fault to each one that lies hidden.")
    ] = False,
    case: Case = None,
    sets: Sets = None,
    given: Faults = None,
    plot: Plot = None,
    report: Report = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    full: Full = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Try every fault of every part and wire, one at a time, and judge each."""
    from lineside.reports.design_findings import with_pairs
    from lineside.reports.findings import of_faults
    from lineside.studies.faults import run_faults
    from lineside.studies.stretches import track_note

    with _studying(
        scenario,
        case=case,
        sets=sets,
        faults=given,
        workers=workers,
        scheduler=scheduler,
        full=full,
        outputs=(plot, report),
        force=force,
    ) as study:
        result = run_faults(study, only or (), pairs, _announce)
        _present(
            study,
            kind="Every single fault, and each hidden one with a second" if pairs else "Every single fault",
            document=result.to_json(),
            findings=replace(with_pairs(of_faults(result), result), track=track_note(study.plans, how="")),
            draw=lambda plots: plots.faults_figure(result),
            keys=[],
            outputs=(plot, report, as_json),
        )
    raise typer.Exit(EXPECTATIONS_FAILED if result.counts["error"] or result.errors else 0)
