import errno
import inspect
import json
import os
import shlex
import stat
import subprocess
import sys
from pathlib import Path
from typing import get_args, get_type_hints
from unittest.mock import patch

import pytest
import typer

import lineside
from helpers import cli, write
from lineside.cli.main import app
from lineside.simulation.loop import Simulation
from lineside.world.core.files import write_text

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and modes")
VARY = ["--vary", "cell.voltage=1 V..2 V", "--workers", "1"]
ARGUMENTS = {
    "window": ["s.yaml", *VARY],
    "sweep": ["s.yaml", *VARY],
    "optimise": ["s.yaml", *VARY],
    "optimize": ["s.yaml", *VARY],
    "import": ["s.yaml", "lib.txt.yaml"],
    "new": ["metro-stop"],
}
READ_ONLY = {("import", "stock"), ("import", "path")}


def declared_outputs():
    """Every path that a command declares is taken for an output, unless it is listed above as an input."""
    for name, command in typer.main.get_command(app).commands.items():
        types = get_type_hints(inspect.unwrap(command.callback))
        for parameter in command.params:
            kind = types[parameter.name]
            if Path in (kind, *get_args(kind)) and (name, parameter.name) not in READ_ONLY:
                yield name, parameter.opts[-1] if parameter.opts[-1].startswith("-") else None


OUTPUTS = list(declared_outputs())


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("vane.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n")
    Path("lib.txt.yaml").write_text("format: 1\n")
    Path("base.txt").write_text("format: 1\ntitle: A base\n")
    devices = {
        "cell": {"type": "supply", "voltage": "1 V"},
        "vane": {"type": "mesh", "file": "vane.obj", "unit": "1 m", "at": "5 m"},
    }
    tracks = {"line": {"segments": [{"straight": "20 m"}]}}
    write(Path("s.yaml"), "20 ms", like="base.txt", include=["lib.txt.yaml"], tracks=tracks, devices=devices)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def command(*words):
    """In this process, even if it is `render`: a refusal comes before any drawing."""
    with patch("sys.argv", ["lineside", *words]), patch("signal.signal"), pytest.raises(lineside.InputError) as refusal:
        app(prog_name="lineside")
    return str(refusal.value)


def assert_refused(*words, said="--force"):
    before = contents()
    with patch.object(Simulation, "__init__", side_effect=AssertionError("the work was begun")):
        assert said in command(*words)
    assert contents() == before


def test_the_outputs_are_found():
    assert {("run", "--out"), ("test", "--junit"), ("sweep", "--csv"), ("new", None)} < set(OUTPUTS)


@posix
@pytest.mark.parametrize(("name", "option"), OUTPUTS)
def test_no_output_overwrites_the_scenario_however_it_is_spelt(name, option):
    Path("folder").mkdir()
    Path("link.png").symlink_to("s.yaml")
    Path("hard.png").hardlink_to("s.yaml")
    Path("folder/result.json").symlink_to("../s.yaml")
    words = [name, *ARGUMENTS.get(name, ["s.yaml"]), *filter(None, [option])]
    if option == "--out":
        assert_refused(*words, "s.yaml", said="cannot be written")
        assert_refused(*words, "folder")
    else:
        for spelling in (
            "s.yaml",
            "folder/../s.yaml",
            "absent/../s.yaml",
            f"{Path.cwd()}/s.yaml",
            "link.png",
            "hard.png",
        ):
            assert_refused(*words, spelling)


@posix
@pytest.mark.parametrize("source", ["base.txt", "lib.txt.yaml", "vane.obj"])
def test_what_a_scenario_reads_is_an_input_under_any_name(source):
    Path("other").hardlink_to(source)
    for words in (["run", "s.yaml", "--report"], ["test", "s.yaml", "--junit"], ["netlist", "s.yaml", "-o"]):
        assert_refused(*words, "other", said=f"inputs, {source}")


@posix
def test_a_recording_and_a_baseline_are_inputs():
    assert cli("run", "s.yaml", "--out", "take").returncode == 0
    Path("a.png").symlink_to("take/recording.npz")
    assert_refused("render", "take", "-o", "a.png", said="inputs")
    assert_refused("test", "s.yaml", "--junit", "s.baseline.json", said="inputs")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("b.yaml", "titel: [\n"),
        ("b", "# mine\nformat: 1\n"),
        ("b.json", '{"like": "s.yaml"}'),
        ("b.baseline.json", "<<<<"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_scenario_or_baseline_that_is_no_input_is_kept_unless_forced(name, text, encoding):
    Path(name).write_text(text, encoding=encoding)
    assert_refused("test", "--junit", name, "s.yaml")
    assert cli("test", "--junit", name, "s.yaml", "--force", "--workers", "1").returncode == 0
    assert Path(name).read_text().startswith("<?xml")


def test_two_outputs_cannot_share_a_path_even_if_forced():
    assert_refused("sweep", "s.yaml", *VARY, "--csv", "a", "--report", "x/../a", "--force", said="clashes")
    assert_refused("run", "s.yaml", "--out", "take", "--report", "take/result.json", said="clashes")
    assert_refused("run", "s.yaml", "--out", "take", "--report", "take", said="clashes")
    write(Path("s.lineside.yaml"))
    assert_refused("test", "s.yaml", "s.lineside.yaml", "--update", said="clashes")


@pytest.mark.slow
def test_earlier_output_is_replaced_unasked():
    for _ in range(2):
        assert cli("run", "s.yaml", "--out", ".", "--report", "a.html").returncode == 0
        assert cli("netlist", "s.yaml", "-o", "odd.yaml").returncode == 0
        assert cli("sweep", "s.yaml", *VARY, "--steps", "2", "--csv", "a.csv").returncode == 0
        assert cli("test", "s.yaml", "./s.yaml", "--update", "--junit", "a.xml", "--workers", "1").returncode == 0


def test_the_python_interface_keeps_a_scenario_in_its_out_folder():
    Path("s.yaml").rename("result.json")
    before = contents()
    with patch.object(Simulation, "run", side_effect=AssertionError), pytest.raises(lineside.InputError, match="lost"):
        lineside.run("result.json", out=".")
    assert contents() == before
    assert cli("run", "result.json", "--out", ".", "--force").returncode == 0


@pytest.mark.parametrize("edit", [('"20 ms"', '"30 ms"'), ('"cases"', '"note": "mine", "cases"'), ("}}", "")])
def test_an_edited_baseline_is_updated_only_if_forced(edit):
    update = ["test", "s.yaml", "--update", "--workers", "1"]
    baseline = Path("s.baseline.json")
    cli(*update)
    stored = baseline.read_text()
    baseline.write_text(stored, newline="\r\n")
    assert cli(*update).returncode == 0
    baseline.write_text(stored.replace(*edit))
    done = cli(*update)
    assert (done.returncode, baseline.read_text()) == (2, stored.replace(*edit))
    assert "--force" in done.stdout
    assert (cli(*update, "--force").returncode, baseline.read_text()) == (0, stored)


def test_a_baseline_of_the_first_release_is_updated():
    released = next((Path(__file__).parents[1] / "formats" / "1").rglob("*.baseline.json"))
    Path("s.baseline.json").write_bytes(released.read_bytes())
    assert cli("test", "s.yaml", "--update", "--workers", "1").returncode == 0
    assert list(json.loads(Path("s.baseline.json").read_text())["cases"]) == ["default"]


@posix
def test_writing_goes_through_links_and_pipes_and_keeps_permissions():
    real = Path("real")
    Path("link").symlink_to(real)
    write_text(Path("link"), "one")
    real.chmod(0o640)
    write_text(Path("link"), "two")
    assert (real.read_text(), stat.S_IMODE(real.stat().st_mode), Path("link").is_symlink()) == ("two", 0o640, True)
    Path("hard").hardlink_to(real)
    write_text(Path("hard"), "3")
    assert real.read_text() == "3"
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    assert cli("netlist", "s.yaml", "-o", "pipe").returncode == 0
    assert os.read(reader, 9999).startswith(b"* A base")
    os.close(reader)


@posix
def test_standard_output_is_added_to_even_when_it_is_a_file():
    Path("log").write_text("earlier\n")
    with Path("log").open("a") as log:
        subprocess.run([sys.executable, "-m", "lineside", "new", "metro-stop", "/dev/stdout", "--force"], stdout=log)
    text = Path("log").read_text()
    assert text.startswith("earlier\n")
    assert 0 < text.index("format: 1") < text.index("Wrote /dev/stdout")


@pytest.mark.parametrize("name", ["my $stop's; copy.yaml", "-n.yaml"])
def test_a_printed_command_can_be_run(name):
    printed = cli("new", "--", "metro-stop", name).stdout.partition("with: ")[2]
    _, _, argument = shlex.split(printed)
    assert Path(argument).is_file()
    assert not argument.startswith("-")


def test_control_characters_are_spelt_out_and_colours_are_kept(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    Path("t.yaml").write_text('format: 1\ntitle: "a\\e[2J\\x9b\\u202eb"\nsimulation: {duration: 10 ms}\n')
    Path("u.yaml").write_text('format: 1\n"a\\e[2J": 1\n')
    odd = "a\x1b[2J"
    for words in (["run", "t.yaml"], ["run", "u.yaml"], ["test", "u.yaml"], ["new", "metro-stop", odd], ["demos", odd]):
        done = cli(*words)
        shown = done.stdout + done.stderr
        assert "a\\x1b[2J" in shown
        assert not any(control in shown for control in ("\x1b[2J", "\x9b", "\u202e"))
    assert "\x1b[1;32mPASSED" in cli("run", "t.yaml").stdout


@posix
@pytest.mark.parametrize("words", [["run"], ["test"], ["netlist"], ["run", "s.yaml", "--out"], ["new", "metro-stop"]])
def test_a_path_that_cannot_be_used_is_bad_input(words):
    Path("loop").symlink_to("loop")
    for path in ("x" * 300, "loop", "s.yaml/inside"):
        assert cli(*words, path).returncode == 2


def test_a_folder_that_cannot_be_read_is_not_passed_over():
    Path("shut").mkdir()
    listing = Path.iterdir

    def iterdir(folder):
        if folder.name == "shut":
            raise PermissionError(errno.EACCES, "Permission denied", str(folder))
        return listing(folder)

    with patch.object(Path, "iterdir", iterdir):
        done = cli("test", ".")
    assert (done.returncode, done.stdout) == (2, "")
    assert "shut: cannot be read" in done.stderr


def test_an_error_spells_out_control_characters_for_python_too():
    Path("bad.yaml").write_text('format: 1\n"a\\e[2Jb": 1\n')
    with pytest.raises(lineside.InputError) as refusal:
        lineside.run("bad.yaml")
    assert "a\\x1b[2Jb" in str(refusal.value)
    assert "\x1b" not in str(refusal.value)
