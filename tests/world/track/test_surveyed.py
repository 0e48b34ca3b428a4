import math

import numpy as np
import pytest
from laying import assert_smooth, deviations, laid, network

from lineside.world.core.doubts import gathering_doubts
from lineside.world.core.errors import InputError
from lineside.world.track.network import Place

SHORT = {"straight": "20 m"}
PLAIN = "distance (m),level (mm),gauge (mm)\n0,0.5,1\n10,-1.25,2\n20,2,-0.5\n"


@pytest.fixture
def surveyed(tmp_path):
    def lay(text, segment=SHORT, survey=None, **settings):
        path = tmp_path / "survey.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return laid(segment, survey={"file": str(path), **survey} if survey else str(path), **settings)

    return lay


def sine(distances, wavelength=12):
    return "distance (m),level (mm)\n" + "".join(
        f"{at},{4 * math.sin(math.tau * at / wavelength)}\n" for at in distances
    )


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        f"# {PLAIN}# the end, at last\n",
        "\ufeffDistance [m];Level [mm];Gauge [mm]\r\n0;0,5;1\r\n;;\r\n10;-1,25;2\r\n20;2;-0,5\r\n\r\n",
        "sep=;\nLänge, 1;;\n\nKM;TOP (MM);GAUGE (MM)\n0,020;2;1434,5\n0,010;-1,25;1437\n0,000;0,5;1436\n".encode(
            "cp1252"
        ),
        PLAIN.replace(",", "\t").replace("-", "\u2212").encode("utf-16"),
        'gauge_mm,note,chainage_m,level_mm\n1,"wet, cold",0,"0,5"\n2,,10,"-1,25"\n"-0,5",,20,2\n',
        "# by trolley\nat,level,gauge\nm,cm,mm\n0,0.05,1\n10,-0.125,2\n10,-0.125,2\n15,,#N/A\n20,2e-1,-.5\r",
        "at,level,gauge\n0 m,0.5 mm,1.436 m\n10 m,-1.25 mm,1437 mm\n20 m,2 mm,1434.5 mm",
        'at (mm),level (mm),gauge (mm)\n0,0.5,"1,436.0"\n"10,000",-1.25,"1,437.0"\n"20,000",2,"1,434.5"\n',
        "at (mm);level (mm);gauge (mm)\n0;0,5;1.436\n10.000;-1,25;1.437\n20 000;2;1.434,5\n",
    ],
)
def test_a_survey_reads_the_same_however_it_was_saved(surveyed, text):
    with gathering_doubts() as doubts:
        found = deviations(surveyed(text), [0, 10, 20]) * 1000
    assert found == pytest.approx(np.array([[0.5, -1.25, 2], [0, 0, 0], [0, 0, 0], [1, 2, -0.5]]))
    assert not doubts


def test_it_follows_a_sampled_sine_between_the_readings(surveyed):
    track = surveyed(sine(range(101)), {"straight": "100 m"})
    places = np.arange(3, 97, 0.13)
    assert deviations(track, places)[0] == pytest.approx(0.004 * np.sin(math.tau * places / 12), abs=2e-6)
    assert surveyed(sine(range(-9, 30))).shortest_wave < 12.1
    assert surveyed(sine(np.arange(-9, 30, 0.25))).shortest_wave > 2


def test_each_rail_may_be_given_and_cross_level_may_be_an_angle(surveyed):
    rails = "at (m),Left top (mm),Right top (mm),line left (mm),line right (mm)\n0,4,1,3,1\n20,4,1,3,1"
    assert deviations(surveyed(rails), [0])[:, 0] == pytest.approx([0.0025, 0.002, 0.002, 0.002])
    assert deviations(surveyed("at (m),CrossLevel (mrad)\n0,2\n20,2"), [0])[2] == pytest.approx(0.002)


def test_its_own_headings_and_chainage_can_be_named(surveyed):
    text = "Strecke (km);Längshöhe;Tempo\n12,300;1;80\n12,310;3;80\n12,320;2;80\n"
    survey = {"start": "12.3 km", "columns": {"distance": "Strecke", "level": "Längshöhe (mm)"}}
    with gathering_doubts() as doubts:
        assert deviations(surveyed(text, survey=survey), [10])[0] == pytest.approx(0.003)
    assert not doubts
    with pytest.raises(InputError, match=r"misses track 'line'.*start: 12300 m"):
        surveyed(text, survey=survey | {"start": "0 m"})
    with pytest.raises(InputError, match=r"has no column 'Höhe'"):
        surveyed(text, survey={"columns": {"distance": "Strecke", "level": "Höhe"}})


def test_what_it_leaves_out_is_said_and_is_bridged_smoothly(surveyed):
    text = "at (m),level (mm),cant (mm)\n" + "".join(f"{at},{5 * (at % 2)},80\n" for at in (30, 31, 32, 33, 90, 91, 92))
    with gathering_doubts() as doubts:
        track = surveyed(text, {"straight": "200 m"})
    said = " ".join(doubts)
    assert "nothing is taken from 'cant (mm)'" in said
    assert "covers 30 m to 92 m, so the rest of the track is taken as perfect" in said
    assert "survey.csv:5: level (mm): nothing is measured for the next 57 m" in said
    level = deviations(track, np.arange(0, 200, 0.01))[0]
    assert -0.001 < level.min() < level.max() < 0.006
    assert np.abs(np.diff(level, 2)).max() < 1e-5
    assert not level[:1000].any()


@pytest.mark.parametrize("distances", [range(315), range(300, 340), range(-20, 20)])
def test_a_loops_survey_has_no_seam(surveyed, distances):
    loop = surveyed(sine(distances, 25), {"angle": "360 deg", "radius": "50 m"}, closed=True)
    assert_smooth(
        lambda run: Place(loop, loop.length - run, 1).deviation(), lambda run: Place(loop, run, 1).deviation()
    )
    at = distances[7]
    assert deviations(loop, [at % loop.length])[0] == pytest.approx(0.004 * math.sin(math.tau * at / 25))


def test_a_branch_comes_to_its_own_survey_within_5_m(tmp_path):
    path = tmp_path / "branch.csv"
    path.write_text("at (m),level (mm)\n0,3\n50,3\n100,3\n")
    branch = {"leaves": "west", "segments": [{"shift": "4 m", "over": "90 m"}], "survey": str(path)}
    tracks = {"main": {"segments": [{"straight": "99 m"}]}, "branch": branch}
    found = deviations(network(tracks, west={"track": "main", "at": "9 m"}).tracks["branch"], [0, 5])
    assert found[0] == pytest.approx([0, 0.003])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "has no row of headings"),
        ("0,1\n1,2\n", "has no row of headings"),
        (b"PK\x03\x04", "is a workbook"),
        ("at (m),level (mm)\n", "has no measurements"),
        ("at (m),level (mm)\n0,1\n", "only measurement"),
        ("at (m),level\n0,1\n9,2\n", r"csv:1: level: has no unit.*'level \(mm\)'"),
        ("at (m),level (deg)\n0,1\n9,2\n", "'deg' is not a length"),
        ("at (m),level (mm)\n0,1\n9,two\n", r"csv:3: level \(mm\): 'two' is not a number"),
        ("at (m),level (mm)\n0,1\n9,1e999\n", "is not a number"),
        ("at (m),level (mm)\n0,1\n9,2,5\n", "csv:3: has more cells"),
        ("at (m)\tlevel (mm)\n0\t1\n9\t2,500\n", "could have thousands or decimals"),
        ("at (m),level (mm)\n0,1\n,2\n9,1\n", "csv:3: has no distance"),
        ("at (m),level (mm)\n0,1\n9,2\n9,3\n", "differs from line 3"),
        ("at (m),level (mm),top (mm)\n0,1,1\n9,2,2\n", "are both its level"),
        ("at (m),left level (mm)\n0,1\n9,2\n", "Give both rails'"),
        ("at (m),level (m)\n0,1\n9,2\n", "csv:3: .*puts the track 2 m from"),
        ("at (mm),level (mm)\n0,1\n9,4\n", "a step in the rail"),
    ],
)
def test_a_survey_that_cannot_be_trusted_is_refused_at_its_line(surveyed, text, said):
    with pytest.raises(InputError, match=said):
        surveyed(text)


def test_a_missing_survey_is_named():
    with pytest.raises(InputError, match=r"survey: there is no file 'nowhere\.csv'"):
        laid(survey="nowhere.csv")
