from html.parser import HTMLParser

import pytest
from relay_scenario import RELAY

from helpers import cli, write


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.sources, self.words = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.words += f"{data} "


@pytest.mark.parametrize(
    "command",
    [
        ("run",),
        ("window", "--vary", "supply.voltage=10V..30V", "--steps", "4"),
        ("sweep", "--vary", "supply.voltage=10V..30V:3", "--vary", "feed.resistance=1ohm..99ohm:5"),
        ("tolerance", "--tolerance", "supply.voltage=±6V", "-n", "20"),
        ("faults", "--only", "relay"),
    ],
)
def test_a_report_stands_alone_and_keeps_users_text_as_text(tmp_path, command):
    from typer.testing import CliRunner

    from lineside.cli.main import app

    hostile = "<script>alert($1$)</script>"
    blocks = {**RELAY, "title": hostile, "expect": [RELAY["expect"][0] | {"name": hostile}]}
    arguments = command[0], write(tmp_path / "s.yaml", **blocks), *command[1:], "--report", tmp_path / "r.html"
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert hostile in page.words
    assert page.sources
    assert all(source.startswith("data:image/png") for source in page.sources)


def test_a_report_draws_the_geometry_and_marks_what_was_fitted(tmp_path):
    assert cli("run", "metro-stop", "--case", "green", "--report", tmp_path / "r.html").returncode == 0
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert len(page.sources) == 3
    assert "Time and distance" in page.words
    for row in ("plate.magnet_length 89.6 mm fitted", "plate.current 1.6 A patent", "train.mass 32 t assumed"):
        assert row in page.words
