import io
import warnings

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib.figure import Figure
from PIL import Image

from lineside.assets import fonts
from lineside.reports.saving import save_figure


@pytest.fixture
def installed(monkeypatch, tmp_path):
    """The only fonts are a broken file, and one that draws 駅 as a full square."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, -200))
    for corner in ((0, 800), (1000, 800), (1000, -200)):
        pen.lineTo(corner)
    pen.closePath()
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder([".notdef", "station"])
    builder.setupCharacterMap({ord("駅"): "station"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "station": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "station": (1000, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Squares", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    paths = [tmp_path / "broken.ttf", tmp_path / f"{tmp_path.name}.ttf"]
    paths[0].write_text("not a font")
    builder.save(paths[1])
    monkeypatch.setattr(fonts, "_installed", lambda: paths)
    monkeypatch.setattr(fonts, "_fallbacks", {})


def written(text):
    image = Image.new("L", (200, 60))
    fonts.write(image, 0, 30, text, 40, bold=True)
    return np.array(image) > 127


def plotted(text, **style):
    figure, data = Figure(figsize=(2, 1)), io.BytesIO()
    figure.text(0.1, 0.3, text, size=36, **style)
    with warnings.catch_warnings(action="error"):
        save_figure(figure, data, "png", dpi=80)
    return np.array(Image.open(data).convert("L")) < 128


def test_a_letter_that_the_shipped_font_lacks_comes_from_an_installed_one(installed, caplog):
    assert fonts.text_length("Я駅", 40, bold=True) == fonts.text_length("Я", 40, bold=True) + 40
    assert written("Я駅").sum() == pytest.approx(written("Я").sum() + 40 * 40, abs=45)
    for weight in ("normal", "bold"):
        assert plotted("駅", weight=weight).sum() == pytest.approx(40 * 40, abs=85)
    assert not caplog.messages


def test_letters_that_no_font_has_get_one_warning(installed, caplog):
    assert written("信号").any()
    assert plotted("閉塞").any()
    (warning,) = caplog.messages
    assert "'信号'" in warning
    assert "fonts-noto-cjk" in warning


def test_text_with_no_spaces_is_wrapped_whole(installed, screen):
    screen.canvas.begin(1280, 720, 1.0)
    lines = screen.canvas.wrapped("At 駅駅駅駅駅駅駅駅駅駅駅駅 now", 75, 10)
    assert lines == ["At 駅駅駅駅駅駅", "駅駅駅駅駅駅", "now"]
