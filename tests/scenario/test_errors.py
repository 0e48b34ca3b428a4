"""Each mistake is made in a copy of a demo, and must be traced to its own line."""

import pytest

import lineside
from lineside.scenario.library import demos


def edited(tmp_path, demo, old, new):
    text = demos()[demo].read_text(encoding="utf-8")
    assert old in text
    path = tmp_path / "mine.yaml"
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return path, text[: text.index(old)].count("\n") + 1


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("height: 35 mm", "hieght: 35 mm", "Did you mean 'height'?"),
        ("height: 35 mm", "height:35 mm", "put a space after the colon"),
        ("height: 35 mm", "height: 35 kg", "wrong unit. Write a length"),
        ("height: 35 mm", "height: 35", "has no unit"),
        ("current: 1.6 A", "current: 1.6 V", "Write a current"),
        ("current: 1.6 A", "current: -1 A", "at least 0"),
        ("[pickup.trip, cab.trip]", "[pickup.trip, cba.trip]", "Did you mean 'cab.trip'?"),
        ("[pickup.trip, cab.trip]", "[pickup.trip, signal.c]", "Its terminals are: signal.a, signal.b"),
        ("[pickup.trip, cab.trip]", "[pickup.trip]", "leads nowhere"),
        ("metro-plate, at: 5000 m", "metro-plate, at: 11 km", "between 0 m and 10000 m"),
        ("type: metro-plate", "type: metro-plat", "Did you mean 'metro-plate'?"),
        ("type: metro-plate", "type:metro-plate", "put a space after the colon"),
        ("type: metro-plate", "tpye: metro-plate", "Did you mean 'type'?"),
        ("metro-plate, at: 5000 m,", "metro-plate,", "Add 'at'"),
        ("metro-cab, train: train", "metro-cab", "Add 'train'"),
        ("train: train, at: 0.6 m", "train: trian, at: 0.6 m", "Did you mean 'train'?"),
        ("train: train, at: 0.6 m", "train: train, car: 2, at: 0.6 m", "has no car 2"),
        ("train: train, at: 0.6 m", "train: train, at: 60 m", "off the end of its car"),
        ("at: 4975 m", "at: 5 m", "leave 16.5 m of track"),
        ("[metro-car]", "[metrocar]", "Did you mean 'metro-car'?"),
        ("driver: ignore", "driver: ignores", "Did you mean 'ignore'?"),
        ("driver: ignore", "length: 9 m", "stick out"),
        ("gauge: 1674 mm", "guage: 1674 mm", "Did you mean 'gauge'?"),
        ("{straight: 10 km}", "{arc: 10 km}", "radius goes with arc"),
        ("include: [metro-1973]", "include: [metro-1937]", "Did you mean 'metro-1973'?"),
        ("format: 1", "format: 2", "Upgrade Lineside"),
        ("report:", "reprot:", "Did you mean 'report'?"),
        ("- pickup.lag", "- pickup.lagg", "Did you mean 'pickup.lag'?"),
        ("[train tripped, train stopped]", "[train triped]", "Did you mean 'tripped'?"),
        ("event: train clears plate", "event: train clears cab", "no 'cab' on the track"),
        ("tag: safety", "tag: safe", "Did you mean 'safety'?"),
        ("plate.coil:open", "plate.coil:cut", "Choose from: open, short"),
        ("plate.coil:open", "plate:open", "is an assembly"),
        ("train.facing: backward", "trian.facing: backward", "Did you mean 'train'?"),
        ("  signal_feed:", "  signal:", "also used at"),
        ("closed: false", "closed: maybe", "true or false"),
    ],
)
def test_a_mistake_is_named_with_its_line_and_a_remedy(tmp_path, old, new, said):
    path, line = edited(tmp_path, "metro-stop", old, new)
    with pytest.raises(lineside.InputError) as caught:
        lineside.run(path)
    assert str(caught.value).startswith(f"{path}:{line}: ")
    assert said in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("leaves: crossover", "leaves: crosover", "Did you mean 'crossover'?"),
        ("leaves: crossover", "joins: crossover", "the track misses 'crossover' by"),
        ("type: buffer-stop, track: arrival,", "type: buffer-stop,", "Add 'track'"),
        ("length: 52 m", "length: 520 m", "off the end"),
        ("reset_27 press]", "reset_27 push]", "Choose from: press"),
        ("wait 4 s", "wait 4", "has no unit"),
        ("train drive 25 km/h]", "train drive]", "Write a speed"),
        ("count, min: 1,", "count, min: 1 m,", "wrong unit"),
    ],
)
def test_mistakes_in_track_and_script(tmp_path, old, new, said):
    path, line = edited(tmp_path, "metro-terminus", old, new)
    with pytest.raises(lineside.InputError) as caught:
        lineside.run(path)
    assert caught.value.where.line == line
    assert said in str(caught.value)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (
            {"settings": {"pickup.hight": "1 mm"}},
            "--set pickup.hight=1 mm: unknown key 'hight'. Did you mean 'height'?",
        ),
        (
            {"settings": {"pickup.reed_21.pull_in": "1 mT"}},
            "nothing has the id 'pickup.reed_21'. Did you mean 'pickup.reed_1",
        ),
        ({"settings": {"plate.current": "2"}}, "--set plate.current=2: '2' has no unit"),
        ({"settings": {"line.segments.2.gradient": "1 %"}}, "no entry '2'"),
        ({"faults": ["plate.coil:open@soon"]}, "--fault plate.coil:open@soon: 'soon' does not start"),
        ({"settings": {"current": "1 A"}}, "Write plate.current or"),
        ({"settings": {"plate.magnet.diameter": "9 mm"}}, "a disc has no length"),
        ({"case": "gren"}, "Did you mean 'green'?"),
    ],
)
def test_mistakes_in_arguments(options, said):
    with pytest.raises(lineside.InputError) as caught:
        lineside.run("metro-stop", **options)
    assert said in str(caught.value)
