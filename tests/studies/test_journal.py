import pytest

from lineside.studies.journal import program_fingerprint


@pytest.mark.parametrize("name", ["top.py", "physics/vehicle/car.py", "signalling/systems/metro.yaml"])
def test_an_edit_at_any_depth_changes_the_programs_fingerprint(tmp_path, name):
    path = tmp_path / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("old")
    before = program_fingerprint(tmp_path)
    assert program_fingerprint(tmp_path) == before
    path.write_text("newer")
    assert program_fingerprint(tmp_path) != before
