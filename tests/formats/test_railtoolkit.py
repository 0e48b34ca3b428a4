import json
import math

import numpy as np
import pytest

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
