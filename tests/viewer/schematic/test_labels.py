import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from lineside.scenario.library import demos
from lineside.scenario.loader import Scenario
from lineside.simulation.loop import Simulation
from lineside.viewer.playback.player import Player
from lineside.viewer.playback.source import PlaybackSource
from lineside.viewer.schematic.labels import Subject, place_labels
from lineside.viewer.theme import ACCENT, Rect


def side_panel(screen, player, monkeypatch):
    """The schematic that the window draws, and the room that it is given there."""
    from lineside.viewer.schematic.painter import Schematic

    calls = []
    with monkeypatch.context() as patch:
        patch.setattr(Schematic, "draw", lambda self, canvas, frame, rect, *_: calls.append((self, rect)))
        screen.draw(player, 1280, 720)
    return calls[0] if calls else (None, None)


@pytest.mark.slow
@pytest.mark.parametrize("demo", demos())
def test_no_wire_or_text_runs_through_a_label_and_none_is_cut_short(screen, monkeypatch, demo):
    from lineside.viewer.screen import _ROOM_FOR_A_SHEET

    with Simulation(Scenario(demo).plan(), recording=True) as simulation:
        player = Player(PlaybackSource([simulation.case_recording()]))
    player.shown["outcome"] = False
    schematic, side = side_panel(screen, player, monkeypatch)
    if schematic is None:
        assert not screen.sheets(player)
        return
    layouts = schematic.wiring(player.frame).layouts
    told = [caption.sheets[:2] for caption in player.recording.scene.captions if caption.sheets]
    firsts = {screen.shown_sheets(player)[0], *(names[0] for names in told)}
    tallest = max(sorted(firsts), key=lambda name: layouts[name].bounds[3])
    canvas, ink = screen.canvas, []

    def line(points, colour, *_):
        # A label's own leader ends at its edge.
        if colour != ACCENT:
            ink.extend(np.linspace(start, end, 200) for start, end in pairwise(points))

    monkeypatch.setattr(canvas, "line", line)
    pairs = {*map(tuple, told), *(tuple(dict.fromkeys((tallest, name))) for name in layouts)}
    # At a case's end, the outcome can leave the first sheet as little room as this.
    squeezed = [((name,), side._replace(height=_ROOM_FOR_A_SHEET)) for name in sorted(firsts)]
    for names, rect in [*((names, side) for names in sorted(pairs)), *squeezed]:
        canvas.begin(1280, 720, 1.0)
        ink.clear()
        schematic.draw(canvas, player.frame, rect, names, player.select, None)
        canvas.hold()
        x, y = np.vstack(ink).T
        for text, box in canvas.texts:
            assert not ((box.x < x) & (x < box.right) & (box.y < y) & (y < box.bottom)).any(), (names, text)
            assert rect.overlap(box) == pytest.approx(box.width * box.height), (names, text)
        for (one, here), (other, there) in combinations(canvas.texts, 2):
            assert not here.overlap(there), (names, one, other)
        written = "".join(text for text, _ in canvas.texts).replace(" ", "")
        for name in names:
            layout = layouts[name]
            for words in (name, layout.title, *layout.ports.values(), *(placed.label for placed in layout.symbols)):
                assert words.replace(" ", "") in written


@pytest.mark.parametrize("seed", range(5))
def test_labels_keep_clear_on_a_crowded_sheet(seed):
    rng = random.Random(seed)
    spots = rng.sample([(x, y) for x in range(60, 400, 80) for y in range(40, 300, 40)], 14)
    words = "a", "33 lamp", "15 to pickup", "cancelling reed"
    subjects = [Subject(rng.choice(words), Rect(x - 10, y - 6, 20, 12)) for x, y in spots]
    wires = [Rect(20, y - 1, 400, 2) for _, y in spots] + [Rect(x + 19, 20, 2, 280) for x, _ in spots[:4]]
    labels = place_labels(subjects, wires, Rect(0, 0, 440, 320), lambda text, size: 0.6 * size * len(text))
    assert [" ".join(label.lines) for label in labels] == [subject.text for subject in subjects]
    for label in labels:
        others = [*wires, *(each.rect for each in (*subjects, *labels) if each is not label)]
        assert not any(map(label.rect.overlap, others))
