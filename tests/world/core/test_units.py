import math

import pytest

from lineside.world.core import units as u


@pytest.mark.parametrize(
    ("dimension", "text", "value"),
    [
        (u.LENGTH, "35mm", 0.035),
        (u.LENGTH, "−2,5 m", -2.5),
        (u.LENGTH, "0,125 m", 0.125),
        (u.LENGTH, "1.5e3 mm", 1.5),
        (u.LENGTH, "2 in", 0.0508),
        (u.LENGTH, "0", 0),
        (u.SPEED, "60 km/h", 60 / 3.6),
        (u.SPEED, "40 mph", 17.8816),
        (u.CURRENT, "1,6 A", 1.6),
        (u.RESISTANCE, "4k7", 4700),
        (u.RESISTANCE, "4R7", 4.7),
        (u.RESISTANCE, "1M", 1e6),
        (u.RESISTANCE, "4.7 kΩ", 4700),
        (u.ACCELERATION, "1.2 m/s2", 1.2),
        (u.ACCELERATION, "1.2 m/s^2", 1.2),
        (u.ANGLE, "90°", math.pi / 2),
        (u.SLOPE, "25 ‰", 0.025),
        (u.SLOPE, "-1 in 50", -0.02),
        (u.TEMPERATURE, "-10 °C", 263.15),
        (u.MASS, "32 t", 32000),
        (u.CAPACITANCE, "10 µF", 1e-5),
        (u.TIME, "2 min", 120),
    ],
)
def test_quantities_read_as_people_write_them(dimension, text, value):
    assert dimension.parse(text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("dimension", "text", "cause"),
    [
        (u.LENGTH, "35", "has no unit"),
        (u.LENGTH, "35 kg", "wrong unit"),
        (u.LENGTH, "1,600 mm", "write 1600 or 1.6"),
        (u.LENGTH, "1 600 mm", "groups its thousands"),
        (u.LENGTH, "2 m 30 cm", "not one number and one unit"),
        (u.LENGTH, "9**9**9 m", "not one number and one unit"),
        (u.LENGTH, "1e999 m", "too large"),
        (u.LENGTH, "nan m", "does not start with a number"),
        (u.LENGTH, "3 furlongz", "not a known unit"),
        (u.ANGLE, "90", "has no unit"),
        (u.ANGLE, "5 %", "wrong unit"),
        (u.SLOPE, "2", "has no unit"),
        (u.SLOPE, "2 deg", "wrong unit"),
        (u.TEMPERATURE, "0", "has no unit"),
    ],
)
def test_nothing_is_guessed(dimension, text, cause):
    with pytest.raises(ValueError, match=cause):
        dimension.parse(text)


def test_values_are_shown_in_everyday_units():
    shown = [
        u.format_quantity(0.1403, "m"),
        u.format_quantity(60 / 3.6, "m/s"),
        u.format_quantity(0.0028, "T"),
        u.format_quantity(12345.6, "m"),
        u.format_quantity(-0.0, ""),
    ]
    assert shown == ["140.3 mm", "60 km/h", "2.8 mT", "12346 m", "0"]


@pytest.mark.parametrize(
    ("number", "digits", "text"),
    [(312.4, 2, "310"), (-99.7, 2, "-100"), (123456, 5, "123460"), (0.03124, 2, "0.031"), (-0.0, 3, "0")],
)
def test_a_rounded_number_is_written_out(number, digits, text):
    assert u.format_number(number, digits) == text
