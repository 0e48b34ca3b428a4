"""The command line. Heavy imports wait until a command needs them, so that --help answers at once."""

import atexit
import gc
import json
import os
import signal
import sys
import traceback
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import typer

from lineside.cli import studies
from lineside.cli.options import (
    BAD_INPUT,
    EXPECTATIONS_FAILED,
    INTERNAL_FAULT,
    AsJson,
    CameraName,
    Case,
    CrossSection,
    Exaggeration,
    Faults,
    Force,
    OneCase,
    Report,
    ScenarioName,
    Sets,
    Shown,
    Size,
    Workers,
    check_cross_section,
    print_json,
)
from lineside.cli.outputs import check_outputs, check_paths, check_scenario_outputs
from lineside.cli.repeats import RepeatWarningCommand
from lineside.cli.streams import prepare_streams, printable_streams
from lineside.world.core.doubts import gathering_doubts
from lineside.world.core.errors import InputError, Where, suggest
from lineside.world.core.files import RECORDING_FILE, RESULT_FILE, refusing_bad_paths, write_text
from lineside.world.core.overwriting import REMEDY, forcing, has_content
from lineside.world.core.printable import shell_word

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_USUAL_OBJECTS_BETWEEN_COLLECTIONS = gc.get_threshold()[0]

app = typer.Typer(
    help="Lineside: a 3D physics simulator of railway signalling mechanisms. Start with: lineside run metro-stop",
    epilog="Exit status: 0 all expectations hold, 1 some do not, 2 bad input, 3 internal fault.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
command = partial(app.command, cls=RepeatWarningCommand)


@command()
def run(
    scenario: ScenarioName,
    case: Case = None,
    sets: Sets = None,
    faults: Faults = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Save a recording here.")] = None,
    report: Report = None,
    cross_section: CrossSection = None,
    fast: Annotated[
        bool, typer.Option("--fast", help="Take a study's shortcuts, and move trains far from any sensor as one mass.")
    ] = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Run a scenario's cases with no display, and judge them."""
    from lineside.reports.console import print_run
    from lineside.reports.terminal import console, run_progress
    from lineside.scenario.loader import Scenario
    from lineside.simulation.runs import run_scenario

    check_cross_section(cross_section, report)
    if fast and (out or report):
        raise InputError(Where("--fast"), "leaves out motion that --out and --report need", "Drop one or the other.")
    recorded = [out / RECORDING_FILE, out / RESULT_FILE] if out else []
    check_scenario_outputs([*recorded, report], scenario, sets or (), force)
    loaded = Scenario(scenario)
    charts = None
    if report:
        from lineside.reports.time_distance import Charts

        charts = Charts()
    with run_progress() as progress, forcing(force):
        if fast:
            from lineside.studies.fast_run import run_fast

            result = run_fast(loaded, case, sets or (), faults or ())
        else:
            result = run_scenario(loaded, case, sets or (), faults or (), out, progress, reader=charts)
    if report and charts:
        from lineside.cli.cross_sections import of_run
        from lineside.reports.html import write_run_report

        illustration = of_run(loaded, case, sets or (), faults or (), asked=cross_section)
        write_run_report(report, loaded, result, sets or (), faults or (), charts.cases, illustration)
    if as_json:
        print_json(**result.to_json())
    else:
        print_run(console(), result, loaded.file.report)
        for path in filter(None, (out, report)):
            print(f"Wrote {path}.")
    raise typer.Exit(0 if result.passed else EXPECTATIONS_FAILED)


@command()
def view(
    scenario: Annotated[
        str | None,
        typer.Argument(metavar="[SCENARIO|DIR]", help="A file, a demo or a recording; the gallery if left out."),
    ] = None,
    case: OneCase = None,
    sets: Sets = None,
    faults: Faults = None,
    camera: CameraName = None,
    size: Size = "1280x720",
    exaggerate: Exaggeration = 1.0,
    kiosk: Annotated[
        bool, typer.Option("--kiosk", help="Fill the screen and play the demos in turn, until Ctrl+Q.")
    ] = False,
    idle: Annotated[
        str | None, typer.Option(metavar="TIME", help="How long a kiosk waits for an idle visitor; 60 s if left out.")
    ] = None,
) -> None:
    """Watch a scenario or a recording in 3D, or choose from a gallery of the demos. Press H there for the keys."""
    from lineside.cli import view as viewing

    # A viewer runs for days, and a recording that it has finished with is large though its objects are few.
    gc.set_threshold(_USUAL_OBJECTS_BETWEEN_COLLECTIONS)
    viewing.view(
        viewing.Showing(
            scenario, case, sets or (), faults or (), camera, size, kiosk=kiosk, idle=idle, exaggeration=exaggerate
        )
    )


@command()
def render(
    scenario: Shown,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="A .png, .gif, .mp4 or .glb.")],
    case: OneCase = None,
    sets: Sets = None,
    faults: Faults = None,
    at: Annotated[str | None, typer.Option(metavar="TIME", help="A still's instant, or a film's start.")] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME", help="A film's end.")] = None,
    camera: CameraName = None,
    size: Size = "1280x720",
    fps: Annotated[
        float | None, typer.Option(min=1, max=60, help="Frames a second: 10 in a GIF, 30 in an MP4.")
    ] = None,
    pace: Annotated[float | None, typer.Option(min=0.0001, help="A fixed speed for a film: 1 is real time.")] = None,
    panels: Annotated[bool, typer.Option(help="The schematic, plots and cab.")] = True,
    exaggerate: Exaggeration = 1.0,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write a still, a film or a 3D scene, with no display. A still shows the key moment unless --at is given."""
    from lineside.cli import view as viewing

    # So that a film that is stopped from outside takes its scratch file with it.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    viewing.check_output(output, scenario, sets or (), force)
    source = viewing.open_source(scenario, case, sets or (), faults or ())
    shot = viewing.Shot(
        output,
        at=at,
        until=until,
        camera=camera,
        size=size,
        frame_rate=fps,
        pace=pace,
        panels=panels,
        exaggeration=exaggerate,
    )
    time = viewing.render(source, shot)
    if as_json:
        print_json(file=str(output), case=source.recording.result.name, at=time)
    else:
        print(f"Wrote {output}: case {source.recording.result.name}, at {time:.4f} s.")


for study in (studies.window, studies.sweep, studies.tolerance, studies.optimise, studies.faults):
    command()(study)
command("optimize", hidden=True)(studies.optimise)


@command("test")
def regress(
    paths: Annotated[list[str], typer.Argument(metavar="PATH…", help="Scenarios, or folders of *.lineside.yaml.")],
    update: Annotated[bool, typer.Option("--update", help="Store these results as the baselines.")] = False,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML here.")] = None,
    workers: Workers = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Check scenarios against their expectations and their stored baselines."""
    from lineside.cli.inputs import scenario_inputs
    from lineside.regression import runner
    from lineside.reports.console import print_tests
    from lineside.reports.terminal import console, status_line

    names = runner.find(paths)
    baselines = runner.baseline_paths(names)
    written_to = [*baselines] if update else []
    if junit:
        written_to.append(junit)
    check_paths(written_to, chain.from_iterable(map(scenario_inputs, names)), force)
    check_outputs([junit], baselines, force)
    with status_line() as progress:
        verdicts, written = runner.run_tests(names, update, workers, progress, force=force)
    if junit:
        write_text(junit, runner.junit(verdicts))
    statuses = {"passed": 0, "failed": EXPECTATIONS_FAILED, "bad-input": BAD_INPUT, "error": INTERNAL_FAULT}
    status = max(statuses[verdict.status] for verdict in verdicts)
    rows = [{key: value for key, value in vars(verdict).items() if key != "fresh"} for verdict in verdicts]
    if as_json:
        print_json(passed=not status, cases=rows, updated=list(map(str, written)))
    else:
        print_tests(console(), rows, written, update)
    raise typer.Exit(status)


@command("import")
def import_(
    stock: Annotated[list[Path], typer.Argument(metavar="TRAIN.yaml…", help="railtoolkit rolling stock, 2022.05.")],
    path: Annotated[Path, typer.Argument(metavar="PATH.yaml", help="A railtoolkit running path, 2022.05 or 2024.07.")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="The scenario to write.")],
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Make a scenario of a railtoolkit train and path, with a driver who takes the shortest time."""
    from lineside.formats.railtoolkit import convert

    check_paths([output], [*stock, path], force)
    imported = convert(*stock, path)
    if not force and has_content(output) and not imported.can_replace(output):
        raise InputError(Where(str(output)), "already exists, and is not known to be an unedited import", REMEDY)
    write_text(output, imported.text)
    if as_json:
        print_json(file=str(output), assumptions=imported.assumptions)
    else:
        print(f"Wrote {output}. Run it with: lineside run {shell_word(output)}")
        print("It assumes:", *imported.assumptions, sep="\n  ")


@command()
def demos(as_json: AsJson = False) -> None:
    """List the demos and their cases."""
    from lineside.scenario.library import demos as shipped
    from lineside.scenario.loader import Scenario

    scenarios = {name: Scenario(path) for name, path in shipped().items()}
    if as_json:
        print_json(demos=[{"name": name, "title": s.title, "cases": list(s.cases)} for name, s in scenarios.items()])
        return
    width = max(map(len, scenarios))
    for name, scenario in scenarios.items():
        print(f"{name:{width}}  {scenario.title}")
        print(f"{'':{width}}  cases: {', '.join(scenario.cases)}")


@command()
def new(
    demo: Annotated[str, typer.Argument(metavar="DEMO", help="The demo to copy.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that does not exist yet.")],
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Copy a demo, as the start of a scenario of your own."""
    from lineside.scenario.library import demos as shipped

    if demo not in shipped():
        raise InputError(Where(demo), "is not a demo", suggest(demo, shipped()))
    check_paths([file], [shipped()[demo]], force)
    if not force and has_content(file):
        raise InputError(Where(str(file)), "already exists", REMEDY)
    write_text(file, shipped()[demo].read_text(encoding="utf-8"))
    if as_json:
        print_json(file=str(file))
    else:
        print(f"Wrote {file}. Run it with: lineside run {shell_word(file)}")


@command()
def parts(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="A part, an assembly or a block.")] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the reference as Markdown.")] = False,
    as_json: AsJson = False,
) -> None:
    """List the parts, or give one's settings, terminals, events, fault modes and measures."""
    from rich.markdown import Markdown

    from lineside.cli.reference import entries, manual
    from lineside.reports.terminal import console

    known = entries()
    if name is not None and name not in known:
        raise InputError(Where(name), "is not a part", suggest(name, known))
    if as_json:
        print_json(parts=[entry.to_json() for entry in known.values() if name in (None, entry.name)])
    elif markdown:
        print(manual() if name is None else known[name].markdown(), end="")
    elif name is not None:
        console().print(Markdown(known[name].markdown()))
    else:
        width = max(map(len, known))
        for entry in known.values():
            print(f"{entry.name:{width}}  {entry.summary}")


@command()
def schema(as_json: AsJson = False) -> None:
    """Print the JSON Schema of scenario files, for an editor to check and complete them."""
    from lineside.cli.reference import json_schema

    print(json.dumps(json_schema(), indent=1))


@command()
def netlist(
    scenario: ScenarioName,
    case: OneCase = None,
    sets: Sets = None,
    faults: Faults = None,
    at: Annotated[str, typer.Option(metavar="TIME", help="Take the contacts as they stand then.")] = "0 s",
    output: Annotated[Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write it here.")] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Export a scenario's circuits as a SPICE netlist."""
    from lineside.scenario.loader import Scenario
    from lineside.signalling.circuits import spice
    from lineside.simulation.loop import Simulation
    from lineside.simulation.resolver import amount
    from lineside.world.core.units import TIME
    from lineside.world.schema.document import Text

    check_scenario_outputs([output], scenario, sets or (), force)
    time = amount(at, TIME, Text(at, Where(f"--at {at}")))
    loaded = Scenario(scenario)
    with Simulation(loaded.plan(case, sets or (), faults or ())) as simulation:
        simulation.run(until=time)
        title = f"{loaded.title}, case {simulation.plan.name}, at {simulation.time:g} s"
        text = spice.netlist(simulation.site.circuit, title)
    if output:
        write_text(output, text)
    if as_json:
        print_json(netlist=text)
    elif not output:
        print(text, end="")


def main() -> None:
    """Runs the command in `sys.argv`, and turns any error into a message and an exit status."""
    # The matrices are small, and a study already has a process for each core.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Loading makes a great many objects that all stay, and the collector would go through them again and again.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    prepare_streams()
    with printable_streams():
        try:
            _run_app()
        except InputError as error:
            _fail(BAD_INPUT, str(error), **error.where._asdict(), problem=error.problem, remedy=error.remedy)
        except Exception as error:
            if os.environ.get("LINESIDE_DEBUG"):
                traceback.print_exc()
            remedy = "Set LINESIDE_DEBUG=1 to see where, and please report it."
            _fail(INTERNAL_FAULT, f"internal fault: {error!r}. {remedy}")


def _run_app() -> None:
    """A case shows the doubts about its own quantities. Those about an option's, such as --at, are shown here."""
    with gathering_doubts() as doubts, refusing_bad_paths():
        try:
            app(prog_name="lineside")
        finally:
            for doubt in doubts:
                print(f"Warning: {doubt}.", file=sys.stderr)


def _fail(status: int, message: str, **details: Any) -> None:
    print(f"error: {message}", file=sys.stderr)
    if "--json" in sys.argv:
        print_json(error={"message": message, **details})
    sys.exit(status)
