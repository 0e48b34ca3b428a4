import json
import math

import numpy as np
import pytest
from ruamel.yaml import YAML

import lineside
from helpers import cli
from lineside import InputError
from lineside.formats.railtoolkit import convert

LOCOMOTIVE = {"id": "loco 1", "vehicle_type": "traction unit", "length": 16, "mass": 80, "mass_traction": 60}
LOCOMOTIVE |= {"speed_limit": 72, "base_resistance": 2.5, "rolling_resistance": 1.5, "air_resistance": 6}
LOCOMOTIVE |= {"tractive_effort": [[0, 200e3], [36, 200e3], [72, 100e3]], "a_braking": -0.8}
WAGON = {"id": "wagon", "length": 14, "mass": 20, "load_limit": 40, "rotation_mass": 1.03}
WAGON |= {"base_resistance": 1.4, "rolling_resistance": 0.7, "air_resistance": 3.9}
SECTIONS = [(1000, 100, 0), (1300, 36, 0), (1350, 100, 8), (1700, 100, 8)]


def files(folder, kind="freight", sections=SECTIONS, version="2022.05", formation=("loco 1", "wagon", "wagon")):
    stock = {"schema": "https://railtoolkit.org/schema/rolling-stock.json", "schema_version": "2022.05"}
    stock |= {"trains": [{"id": "t", "formation": formation}], "vehicles": [LOCOMOTIVE, WAGON | {"vehicle_type": kind}]}
    if version != "2022.05":
        sections = [dict(zip(("position", "speed", "resistance"), row, strict=True)) for row in sections]
    path = {"schema": "https://railtoolkit.org/schema/running-path.json", "schema_version": version}
    path["paths"] = [{"id": "p", "characteristic_sections": sections}]
    for name, document in (("train", stock), ("path", path)):
        (folder / f"{name}.yaml").write_text(json.dumps(document, indent=1))
    return folder / "train.yaml", folder / "path.yaml"


def point_mass_time(passenger):
    """Flat out forwards and braking backwards, on a 10 cm grid."""
    g, places = 9.80665, np.arange(0, 700.05, 0.1)
    limits = np.where((places >= 300) & (places <= 350 + 44), 10.0, 20.0)
    limits[-1] = 0
    for index in range(len(places) - 2, -1, -1):
        limits[index] = min(limits[index], math.sqrt(limits[index + 1] ** 2 + 2 * 0.8 * 0.1))
    speed = time = 0.0
    for place, limit in zip(places[1:], limits[1:], strict=True):
        fraction, windy = speed * 0.036, speed * 0.036 + 0.15
        resistance = g * (60 * 2.5 + 20 * 1.5 + 80 * 6 * windy**2)
        resistance += g * 120 * (1.4 + (0.7 * fraction + 3.9 * windy**2 if passenger else 3.9 * fraction**2))
        resistance += g * 200 * 8 * (place > 350 + 22)
        pull = np.interp(speed, [0, 10, 20], [200e3, 200e3, 100e3])
        later = min(math.sqrt(speed**2 + 0.2 * (pull - resistance) / (200e3 * (80 * 1.09 + 40 * 1.03) / 120)), limit)
        speed, time = later, time + 0.2 / (speed + later)
    return time


@pytest.mark.parametrize(("kind", "version"), [("freight", "2022.05"), ("passenger", "2024.07")])
def test_a_hauled_train_takes_a_point_masss_shortest_time(tmp_path, kind, version):
    done = cli("import", *files(tmp_path, kind, version=version), "-o", tmp_path / "s.yaml")
    assert "fully loaded" in done.stdout
    (case,) = lineside.run(tmp_path / "s.yaml").cases
    assert case.passed
    assert case.measures["train.running_time"] == pytest.approx(point_mass_time(kind == "passenger"), rel=0.01)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"version": "2031.01"}, "has schema version '2031.01'"),
        ({"sections": [(0, 50, 0), (0, 50, 0)]}, "positions that all rise"),
        ({"sections": [(0, "fast", 0), (9, 50, 0)]}, r"path\.yaml:\d+: .*characteristic_sections"),
        ({"formation": ["wagon"]}, "no powered vehicle"),
        ({"formation": ["loco 2"]}, "Did you mean 'loco 1'"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, options, said):
    with pytest.raises(InputError, match=said):
        convert(*files(tmp_path, **options))


def test_swapped_files_and_an_existing_output_are_refused(tmp_path):
    train, path = files(tmp_path)
    with pytest.raises(InputError, match="Give the train first"):
        convert(path, train)
    assert cli("import", train, path, "-o", train).returncode == 2
    assert "formation" in train.read_text()


def change(file, edit):
    document = json.loads(file.read_text())
    edit(document)
    file.write_text(json.dumps(document, indent=1))


def with_points(folder, *points):
    train, path = files(folder, sections=[(1000, 50, 0), (1100, 50, 0)])
    change(path, lambda document: document["paths"][0].update(points_of_interest=points))
    return train, path


def test_points_at_the_ends_are_timed_and_one_that_is_never_passed_is_named(tmp_path):
    points = [1000, "start", "front"], [1099.8, "near", "front"], [1099.9, "nearer", "front"], [1100, "end", "front"]
    done = cli("import", *with_points(tmp_path, *points, [1100, "tail", "rear"]), "-o", tmp_path / "s.yaml")
    assert "tail_5 gets no time" in done.stdout
    measures = lineside.run(tmp_path / "s.yaml").cases[0].measures
    assert measures["start_1.time"] == 0
    assert 0 < measures["near_2.time"] < measures["nearer_3.time"] == measures["end_4.time"]
    assert measures["end_4.time"] == pytest.approx(measures["train.running_time"], abs=0.05)


@pytest.mark.parametrize(
    ("which", "edit", "said"),
    [
        (1, lambda file: file["paths"][0]["characteristic_sections"][0].append(5), "has 4 items"),
        (1, lambda file: file["paths"][0].update(points_of_interest=[[1, "a", "front", "b"]]), "has 4 items"),
        (1, lambda file: file["paths"][0].update(point_of_interest=[]), "Did you mean 'points_of_interest'"),
        (0, lambda file: file["vehicles"][0]["tractive_effort"][1].append(5), r"only \[speed, force\]"),
        (
            0,
            lambda file: file["vehicles"][0].update(Load_limit=5),
            r"yaml:\d+: .*'Load_limit'. Did you mean 'load_limit'",
        ),
        (0, lambda file: file["vehicles"][0].update(payload=5), "unknown key 'payload'"),
        (0, lambda file: file.update(train=file.pop("trains")), "Did you mean 'trains'"),
        (0, lambda file: file["vehicles"].append(LOCOMOTIVE | {"mass": 70}), "also the id of a different vehicle"),
    ],
)
def test_nothing_that_may_bear_on_a_run_is_dropped(tmp_path, which, edit, said):
    paths = files(tmp_path)
    change(paths[which], edit)
    with pytest.raises(InputError, match=said):
        convert(*paths)


def test_keys_that_only_describe_change_nothing(tmp_path):
    train, path = files(tmp_path)
    plain = convert(train, path)
    change(
        train, lambda file: file["vehicles"][0].update(name="1", UUID="2", picture="3", power_type="steam", maker="X")
    )
    described = convert(train, path)
    assert described.text == plain.text
    assert described.assumptions[:-1] == plain.assumptions
    assert "'maker'" in described.assumptions[-1]


def test_vehicles_may_come_one_to_a_file_with_or_without_a_train(tmp_path):
    train, path = files(tmp_path)
    whole = convert(train, path).text
    stock = json.loads(train.read_text())
    trains = stock.pop("trains")
    loco, wagon = tmp_path / "loco.yaml", tmp_path / "wagon.yaml"
    for file, vehicle in zip((loco, wagon), stock.pop("vehicles"), strict=True):
        file.write_text(json.dumps(stock | {"vehicles": [vehicle]}))
    train.write_text(json.dumps(stock | {"trains": trains}))
    assert convert(wagon, train, loco, path).text == whole
    assert cli("import", loco, wagon, wagon, path, "-o", tmp_path / "s.yaml").returncode == 0
    listed, formed = (YAML(typ="safe").load(text) for text in ((tmp_path / "s.yaml").read_text(), whole))
    assert (listed["trains"], listed["vehicles"]) == (formed["trains"], formed["vehicles"])


def test_only_an_unedited_import_is_replaced(tmp_path):
    output = tmp_path / "s.yaml"
    words = ["import", *files(tmp_path), "-o", output]
    cli(*words)
    files(tmp_path, "passenger")
    assert cli(*words).returncode == 0
    sealed = output.read_text()
    released = sealed[: sealed.index("# Checksum")]
    output.write_text(released)
    assert cli(*words).returncode == 0
    for edited in (sealed.replace("24 h", "2 h"), f"{sealed}# mine\n", released.replace("24 h", "2 h")):
        output.write_text(edited)
        assert (cli(*words).returncode, output.read_text()) == (2, edited)
    assert (cli(*words, "--force").returncode, output.read_text()) == (0, sealed)


@pytest.mark.parametrize("text", ["", "# nothing yet\n"])
def test_an_empty_file_is_not_sent_to_the_demos(tmp_path, text):
    train, path = files(tmp_path)
    train.write_text(text)
    with pytest.raises(InputError, match=r"train\.yaml: is empty\. Give a railtoolkit rolling-stock file"):
        convert(train, path)


def test_a_decimal_comma_between_braces_is_refused(tmp_path):
    train, path = files(tmp_path, version="2024.07")
    path.write_text(path.read_text().replace('"resistance": 8', '"resistance": 2, 5', 1))
    with pytest.raises(InputError, match="Write decimals with a point"):
        convert(train, path)


def test_a_typographic_minus_is_a_minus(tmp_path):
    train, path = files(tmp_path, sections=[(0, 100, -8), (500, 100, 0)])
    expected = convert(train, path).text
    for file in (train, path):
        file.write_text(file.read_text().replace(" -", " −"), encoding="utf-8")
    assert convert(train, path).text == expected


def test_a_bad_number_is_not_sent_to_the_schema_of_scenarios(tmp_path):
    train, path = files(tmp_path)
    train.write_text(train.read_text().replace('"mass": 80', '"mass": 80 t'))
    with pytest.raises(InputError, match=r"vehicles\.1\.mass: expected a number.*Write it with no unit"):
        convert(train, path)
