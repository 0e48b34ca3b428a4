"""Grades, heat and sizes of a permanent magnet."""

import pytest

import lineside
from helpers import line, simulate
from lineside.world.core.grades import GRADES

CUBE = dict.fromkeys(("length", "width", "thickness"), "10 mm")


def built(**settings):
    """The magnet's polarisation in tesla, and the run's warnings."""
    devices = {"magnet": {"type": "magnet", "at": "10 m", **settings}}
    with simulate(recording=True, tracks=line(), devices=devices) as simulation:
        return simulation.site.traces["magnet.polarisation"].at(0), simulation.result().warnings


@pytest.mark.parametrize(
    ("remanence", "cold", "per_cent"),
    [
        ("N35", 1.19, 0.12),
        ("n48m", 1.4, 0.12),
        ("N38H", 1.235, 0.11),
        ("N42SH", 1.3, 0.1),
        ("-N42SH", -1.3, 0.1),
        ("N42SH@1.28 T", 1.28, 0.1),
        ("Y30", 0.38, 0.2),
        ("0.38 T", 0.38, 0.2),
    ],
)
def test_a_grade_brings_its_own_temperature_coefficient(remanence, cold, per_cent):
    assert built(remanence=remanence, temperature="70 °C") == (pytest.approx(cold * (1 - per_cent / 2)), [])


def test_a_coefficient_that_is_given_wins():
    assert built(remanence="N35", temperature="70 °C", temperature_coefficient="0 %/K")[0] == pytest.approx(1.19)


def test_each_grade_s_remanence_suits_the_energy_product_that_names_it():
    """For a straight demagnetising line of relative slope 1.05, (BH)max = Br² / (4 µ): in MGOe, 25 Br² / 1.05."""
    for name, grade in GRADES.items():
        if name.startswith("N"):
            assert 25 * grade.remanence**2 / 1.05 == pytest.approx(int(name[1:3]), rel=0.06), name


@pytest.mark.parametrize("remanence", ["N99", "N42X", "N55AH", "N42@1.3"])
def test_a_grade_that_is_not_made_is_refused(remanence):
    with pytest.raises(lineside.InputError, match="N27 to N55"):
        built(remanence=remanence)


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"remanence": "N42", "temperature": "90 °C"}, "above the 80 °C that N42 bears"),
        ({"remanence": "1.3 T", "temperature": "60 °C"}, "too strong for ferrite"),
        ({"length": "4 mm"}, "only its length, and so has a width of 40 mm and a thickness of 25 mm"),
        ({"length": "4 mm", "width": "2 mm"}, "a thickness of 25 mm"),
        ({"diameter": "4 mm"}, "a thickness of 25 mm"),
    ],
)
def test_what_is_likely_a_mistake_gets_a_warning(settings, warning):
    (found,) = built(**settings)[1]
    assert warning in found


@pytest.mark.parametrize("settings", [{}, CUBE, {"remanence": "N42H", "temperature": "120 °C"}, {"remanence": "1.3 T"}])
def test_what_is_not_gets_none(settings):
    assert built(**settings)[1] == []
