import json

import pytest

from helpers import cli


@pytest.mark.parametrize("inherited", [True, False])
def test_what_a_demo_has_gained_fails_no_baseline_but_what_a_user_adds_does(tmp_path, inherited):
    path, baseline = tmp_path / "mine.lineside.yaml", tmp_path / "mine.baseline.json"
    if inherited:
        path.write_text("format: 1\nlike: model-reed\n")
    else:
        cli("new", "model-reed", path)
    with path.open("a", encoding="utf-8") as file:
        file.write("expect: [{tag: service, event: loco passes reed}]\n")
    assert cli("test", path, "--update", "--workers", "1").returncode == 0
    cases = json.loads(baseline.read_text(encoding="utf-8"))["cases"]
    passings = [event for event in cases["across"]["events"] if event[2] == "passes"]
    cases["across"]["events"].remove(passings[0])
    baseline.write_text(json.dumps({"format": 1, "cases": {"across": cases["across"]}}))
    rows = json.loads(cli("test", path, "--json", "--workers", "1").stdout)["cases"]
    assert {row["status"] for row in rows} == {"passed" if inherited else "failed"}
    assert any("has gained this case" in text for row in rows for text in row["warnings"]) == inherited
