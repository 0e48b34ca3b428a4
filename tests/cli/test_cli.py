import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
from ruamel.yaml import YAML

from helpers import cli, write
from lineside.cli import reference
from lineside.scenario.library import demos
from lineside.world.core.files import replacing


def test_run_tells_the_story(monkeypatch):
    # On a busy machine, a line of progress would come due.
    monkeypatch.setattr("lineside.reports.terminal._LOG_INTERVAL", 3600)
    done = cli("run", "metro-stop")
    assert (done.returncode, done.stderr) == (0, "")
    for words in (
        "Case red",
        "train tripped by cab.valve_31",
        "5000.5",
        "pickup.reed_12.span",
        "times the 2.8 mT",
        "PASSED",
    ):
        assert words in done.stdout


def test_json_has_the_documented_shape_and_a_failed_expectation_exits_1():
    done = cli("run", "metro-stop", "--case", "red", "--set", "pickup.height=110mm", "--json")
    document = json.loads(done.stdout)
    assert (done.returncode, document["format"], document["passed"]) == (1, 1, False)
    (case,) = document["cases"]
    assert {"name", "passed", "sim_time", "wall_time", "events", "measures", "checks"} <= set(case)
    assert {"t", "source", "kind"} <= set(case["events"][0])
    assert {"name": "the train is tripped and stops", "tag": "safety", "passed": False}.items() <= case["checks"][
        0
    ].items()
    assert case["measures"]["pickup.reed_12.span"] == 0


def test_bad_input_exits_2_with_no_traceback(tmp_path):
    (tmp_path / "bad.yaml").write_text("format: 1\ntitel: x\n")
    done = cli("run", "bad.yaml", "--json", cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr == "error: bad.yaml:2: titel: unknown key 'titel'. Did you mean 'title'?\n"
    assert json.loads(done.stdout)["error"]["line"] == 2


def test_an_internal_fault_exits_3():
    code = "import lineside.scenario.library as library; library.demos = None; import lineside.__main__"
    done = subprocess.run([sys.executable, "-c", code, "demos"], capture_output=True, text=True)
    assert done.returncode == 3
    assert "Traceback" not in done.stderr


def test_a_new_scenario_runs_anywhere_and_is_never_overwritten(tmp_path):
    (tmp_path / "world.py").write_text("raise SystemExit('the wrong world')")
    assert cli("new", "metro-stop", "mine.yaml", cwd=tmp_path).returncode == 0
    assert cli("run", "mine.yaml", "--case", "green", cwd=tmp_path).returncode == 0
    (tmp_path / "mine.yaml").write_text("my work")
    assert cli("new", "metro-stop", "mine.yaml", cwd=tmp_path).returncode == 2
    assert (tmp_path / "mine.yaml").read_text() == "my work"


def test_users_text_is_not_read_as_markup(tmp_path):
    done = cli("run", write(tmp_path / "a.yaml", title="[bold]x[/red]", cases={"c": {"about": "[/]"}}))
    assert "[bold]x[/red]" in done.stdout
    assert "[/]" in done.stdout


def test_listings():
    assert [demo["name"] for demo in json.loads(cli("demos", "--json").stdout)["demos"]] == list(demos())
    (reed,) = json.loads(cli("parts", "reed", "--json").stdout)["parts"]
    assert reed["settings"]["operate_time"]["source"] == "patent"
    assert "stuck-open" in cli("parts", "reed").stdout
    assert "metro-plate" in cli("parts").stdout
    assert "Did you mean 'reed'?" in cli("parts", "red").stderr


def test_netlist_follows_the_run():
    before, after = (cli("netlist", "metro-stop", "--at", time).stdout for time in ("1s", "2s"))
    assert "Rcab_relay_29_no1 " not in before
    assert "Rcab_relay_29_no1 " in after


def test_the_schema_accepts_the_demos_and_refuses_a_typo():
    schema = json.loads(cli("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    documents = [YAML(typ="safe", pure=True).load(path) for path in demos().values()]
    for document in documents:
        validator.validate(document)
    documents[0]["devices"]["extra"] = {"type": "reed", "pullin": "1 mT"}
    with pytest.raises(jsonschema.ValidationError):
        validator.validate(documents[0])


def test_the_parts_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "parts.md"
    assert page.read_text(encoding="utf-8") == reference.manual(), "run: lineside parts --markdown > docs/parts.md"


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def fail_midway():
        with replacing(tmp_path / "kept.txt") as scratch:
            scratch.write_text("half")
            raise KeyboardInterrupt

    (tmp_path / "kept.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        fail_midway()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept.txt", "old")]
