"""Spellings against values worked out by hand from the units' definitions."""

import math
import random
import re
import subprocess
import sys

import pytest

from lineside.world.core import units as u
from lineside.world.core.doubts import gathering_doubts
from lineside.world.core.errors import InputError, Where
from lineside.world.core.spelling import conversion, vocabulary

# Each row is a kind, a value in SI, and the spellings of that value.
READ = [
    (u.LENGTH, 0.035, "35 mm|35mm|35 MM|35 mms|3.5 cm|3,5 CM|0.035 M|35 millimetres|35 Millimeters|35000 µm|35000 um"),
    (
        u.LENGTH,
        0.035,
        "35\u00a0mm|35\u2009mm|35\u202fmm|35\u3000mm|３５ ｍｍ|\u200b35 mm|+35 mm|35 mm.|3.5e1 mm|35  mm",
    ),
    (u.LENGTH, -2.5, "-2.5 m|−2,5 m|–2.5 m|‑2.5 m|- 2.5 m|－2.5 m|-2½ m|-2 1/2 m"),
    (u.LENGTH, 2000, "2 km|2 KM|2 Km|2 kms|2 kilometres|2000 metres|2000 Meters|2000 mtr|200 dam"),
    (u.LENGTH, 0.003175, "1/8 in|1/8\"|1/8in|⅛ in|⅛″|1⁄8 inch|0.125 IN|.125 in.|125 thou|1/8''|1/8”"),
    (u.LENGTH, 0.060325, '2 3/8 in|2-3/8 in|2⅜"|2 ⅜ inches|2 3/8 ins|2.375 Inches'),
    (u.LENGTH, 1.4351, "4 ft 8.5 in|4ft 8,5in|4' 8 1/2\"|4'8½\"|4′ 8½″|4'-8 1/2\"|4 feet 8.5 inches|4 FT. 8.5 IN."),
    (u.LENGTH, 1.4224, "4'8\"|4’8”|4'8''|4ft8in"),
    (u.LENGTH, -0.4572, "-1 ft 6 in|−1'6\"|-1.5 ft|-1.5'|-0.5 yd|-1.5 feet"),
    (u.LENGTH, 1609.344, "1 mi|1 mile|1760 yards|1760 yds|5280 FT"),
    (u.LENGTH, 1852, "1 nmi|1 nautical mile"),
    (u.GAUGE, 0.0165, "H0|ho|OO|00|16,5 MM"),
    (u.GAUGE, 0.032, "O|0"),
    (u.SCALE, 87, "87|1:87|1 : 87|1/87|H0|1 in 87|1∶87"),
    (u.SCALE, 76.2, "00|oo|1:76.2|1:76,2"),
    (u.TIME, 0.02, "20 ms|20 MS|20 mS|20 msec|20 msecs|20 milliseconds|20000 us|20000 µs|1/50 s"),
    (u.TIME, 90, "90 s|90 S|90 sec|90 SECS|90 Seconds|1.5 min|1½ mins|1.5 Min|1.5 minutes"),
    (u.TIME, 7200, "2 h|2 H|2 hr|2 Hrs|2 hours"),
    (u.SPEED, 10, "36 km/h|36 KM/H|36 Km/h|36 kmh|36 KMH|36 kph|36 Kph|36 kmph|36 KMPH|36 km/hr|36 k.p.h.|36 km / h"),
    (u.SPEED, 10, "36 km per hour|36 kilometres per hour|36 km h-1|36 km·h⁻¹|36 kmh-1|10 m/s|10 M/S|10 mps|10 m/sec"),
    (u.SPEED, 10, "10 ms-1|10 mm ms^-1|10 m s^-1|600 m/min|36000 metres/hour|1000 cm/s"),
    (u.SPEED, 22.352, "50 mph|50 MPH|50 Mph|50 m.p.h.|50 mi/h|50 miles per hour|50 miles/hr"),
    (u.SPEED, 18.52, "36 kn|36 knots|36 kts"),
    (u.SPEED, 3.048, "10 fps|10 ft/s"),
    (u.ACCELERATION, 1, "1 m/s²|1 m/s2|1 M/S^2|1 m/s/s|1 ms-2|1 mps2|3.6 km/h/s|3.6 kmph/s|1 m per second squared"),
    (u.ACCELERATION, 0.980665, "0.1 g|0.1 G|0.1 gravity"),
    (u.ACCELERATION, 0.89408, "2 mph/s|2 mphps"),
    (
        u.MASS,
        40000,
        "40 t|40 T|40 tonnes|40 Tonne|40 metric tons|40 Mg|40000 kg|40000 KG|40000 Kg|40000 kgs|40000 kilos",
    ),
    (u.MASS, 0.15, "150 g|150 G|150 grams|150 grammes|150 gm|150000 mg"),
    (u.MASS, 907.18474, "2000 lb|2000 LBS|2000 pounds|1 short ton|1 US ton|32000 oz"),
    (u.MASS, 1016.0469088, "1 long ton|1 imperial ton|160 stone"),
    (u.FORCE, 40000, "40 kN|40 KN|40 kn|40000 n|40000 Newtons|4000 daN|0.04 MN|40 kilonewtons"),
    (u.FORCE, 9.80665, "1 kgf|1 KGF|1 kp|1 kilopond|1000 gf|0.001 tf|1 kilogram-force"),
    (u.FORCE, 4.4482216152605, "1 lbf|1 pound force|16 ozf|0.001 kip"),
    (u.FORCE, 0.005, "5 mN|0.5 cN"),
    (u.POWER, 4e5, "400 kW|400 KW|400 kw|400 Kw|0.4 MW|400 kilowatts|400000 w|400 kVA"),
    (u.POWER, 0.5, "500 mW|0.5 Watts"),
    (u.POWER, 745.69987158227, "1 hp|1 HP|1 bhp"),
    (u.POWER, 735.49875, "1 PS|1 metric horsepower"),
    (u.STIFFNESS, 8e5, "800 kN/m|800 KN/M|800 N/mm|0.8 MN/m|8 kN/cm"),
    (u.DRAG, 36, "36 N s/m|36 Ns/m|36 N·s/m|36 N.s/m|36 N-s/m|36 N/(m/s)|10 N/kmph|10 N/(km/h)|36 kg/s"),
    (u.AIR_DRAG, 12.96, "12.96 N s²/m²|12.96 Ns2/m2|1 N/(km/h)²|12.96 kg/m"),
    (u.ANGLE, math.pi / 2, "90 deg|90 DEG|90°|90º|90 ˚|90 degrees|100 gon|1/4 turn|5400 arcmin"),
    (u.SLOPE, 0.02, "2 %|2%|2 percent|2 per cent|20 ‰|20 per mille|1 in 50|1 IN 50|1:50|1 : 50|1/50|20 mm/m|20 m/km"),
    (u.SLOPE, -0.005, "-1:200|−1 in 200|–0,5 %"),
    (u.RATIO, 0.25, "0.25|0,25|25 %|1/4|¼|25 ％"),
    (u.RATIO, 24, "24|24:1"),
    (u.VOLTAGE, 12, "12 V|12v|12 VDC|12 V DC|12Vdc|12 v d.c.|12 V=|12 Volts|12 volts DC|12000 mv|0.012 KV"),
    (u.CURRENT, 1.6, "1.6 A|1,6 a|1.6 amps|1.6 Amp|1.6 AMPERES|1600 ma|1600 milliamps|1.6 A DC|1600 mADC"),
    (u.RESISTANCE, 4700, "4k7|4K7|4.7k|4,7k|4.7 K|4.7 kOhm|4.7 KOHMS|4.7 kΩ|4.7 KΩ|4.7 k ohm|4.7 kilohms|4700 Ohms"),
    (u.RESISTANCE, 0.47, "R47|0R47|0.47R|0.47 \u2126|470 mohm|470 mOhm|470 mΩ|470 milliohms"),
    (u.RESISTANCE, 2.2e6, "2M2|2.2M|2.2 meg|2.2 MOhm|2.2 MΩ|2.2 megohms|2.2 Mohms"),
    (u.CAPACITANCE, 4.7e-6, "4.7 uF|4.7 uf|4.7 UF|4.7 µF|4.7 μf|4u7|4.7u|4.7 mfd|4.7 MFD|4700 nf|4700n|0.0047 mF"),
    (u.INDUCTANCE, 0.2, "0.2 H|0.2 h|200 mH|200 mh|0.2 henries|200000 uH"),
    (u.FLUX_DENSITY, 0.0028, "2.8 mT|2.8 mt|28 G|28 gauss|28 Gauss|28 Gs|0.028 kG|2800 uT|0.0028 Tesla|2800000 nT"),
    (u.REMANENCE, 1.3, "N42|n42|13 kG|13 KG|13 kGs|13 kilogauss|13000 G|1,3 T"),
    (u.PULL_IN, 0.0015, "15 AT|15 At|15at|15 aT|15 ampere-turns|15,0 AT|15 G"),
    (u.TEMPERATURE, 293.15, "20 °C|20 ºC|20°c|20 ℃|20 C|20 degC|20 deg C|20 degrees Celsius|20 ° C|293.15 K|293.15 k"),
    (u.TEMPERATURE, 293.15, "68 F|68 °F|68ºF|68 ℉|68 deg F|68 Fahrenheit|68 f"),
    (u.TEMPERATURE, 233.15, "−40 °C|-40 F"),
    (u.PER_KELVIN, -0.0018, "-0.18 %/K|−0.18 %/°C|-0.18 %/C|-0.1 %/°F|-1800 ppm/K|-0.0018 /K|-0.0018 1/K"),
    (u.FREQUENCY, 50, "50 Hz|50 hz|50 HZ|50 cps|0.05 kHz|50 hertz"),
    (u.MOTOR_CONSTANT, 0.008, "8 mV s|8 mVs|8 mNm/A|0.008 Wb"),
    (u.MOMENT_OF_INERTIA, 2e-7, "2 g cm²|2 gcm2|2 g·cm^2|2e-7 kgm²"),
    (u.LENGTH, 304.8, "1 kft"),
    (u.ACCELERATION, 0.8825985, "9 %g|9%g|9 % g|0.09 g_0"),
    (u.FORCE, 9806.65, "1 Mgf|1e12 µgf|1e8 cgf"),
    (u.POWER, 4184, "3600 kcal/h|1 kcal/s"),
    (u.POWER, 1055.056, "3600 Btu/h|3600 BTU/hr"),
    (u.SLOPE, 1 / 37.5, "1 in 37½|1 in 37 1/2|1:37½"),
    (u.SLOPE, 0.005, "5 per mil|5 per mill|5 o/oo"),
    (u.VOLTAGE, 3.3, "3V3|3v3|3.3 V-DC|3.3 V_DC"),
    (u.RESISTANCE, 2.2e6, "2.2 M ohm|2.2 M Ω|2M2 ohms|2M2Ω"),
    (u.RESISTANCE, 1e12, "1 TΩ|1 Tohm"),
    (u.INDUCTANCE, 4.7e-6, "4u7H|4µ7 H"),
    (u.REMANENCE, 1.3, "13 KGs|13 kGS|13000 GS|13000 gs"),
]
WARNED = [
    (u.MASS, 36287.3896, "40 tons|40 ton|40 TONS", "short tons"),
    (u.MASS, 45.359237, "1 cwt", "100 lb"),
    (u.LENGTH, 0.0016, "1.600 mm|1.600mm", "write 1.6 or 1600"),
    (u.LENGTH, 0.001435, "1.435 mm", "write 1.4350 or 1435"),
    (u.LENGTH, 1.2, "1.200 m", "write 1.2 or 1200"),
    (u.MASS, 32.5, "32.500 kg", "write 32.5 or 32500"),
    (u.SLOPE, 1, "1 in 1.000", "write 1 or 1000"),
    (u.CURRENT, 0.02, "20 MA", "taken as mA"),
    (u.LENGTH, 0.005, "5 Mm", "taken as mm"),
    (u.FLUX_DENSITY, 0.003, "3 MT", "taken as mT"),
    (u.VOLTAGE, 0.7, "700 MV", "taken as mV"),
    (u.POWER, 5e8, "500 MW|500 Mw|500 MWatts", "write mW"),
    (u.FORCE, 5e7, "50 MN|50 Mn", "write mN"),
    (u.POWER, 4416, "4.416 kW", "write 4.4160 or 4416"),
    (u.FLUX_DENSITY, 0.0012345, "12.345 G", "write 12.3450 or 12345"),
    (u.LENGTH, 1e9, "1 Gm", "write gigameter"),
    (u.VOLTAGE, 1e-8, "1 abV", "write abvolt"),
    (u.FLUX_DENSITY, 5e-9, "5 γ", "write gamma"),
    (u.ANGLE, math.pi / 2, "100 grad|100 Grad", "400ths"),
]
REFUSED = [
    (u.MASS, "40 mt|40 MT|40 Mt", "metric tons (t) or thousandths"),
    (u.MASS, "150 gr|150 GR", "grams (g) or grains"),
    (u.SPEED, "22 m/h|22 M/H|22 m/hr|22 m per hour", "miles an hour (mph) or metres an hour"),
    (u.SPEED, "22 kps", "an hour (km/h) or a second"),
    (u.CAPACITANCE, "100 MF|100 mf", "microfarads (uF) or millifarads"),
    (u.POWER, "5 mw", "milliwatts or megawatts"),
    (u.FORCE, "5 mn", "millinewtons or meganewtons"),
    (u.RESISTANCE, "1 MOHM", "milliohms or megaohms"),
    (u.LENGTH, "5 mil|5 mils", "(thou) or millimetres"),
    (u.TEMPERATURE, "20 deg|20°", "Celsius (°C) or Fahrenheit"),
    (u.RATIO, "1:24", "24 or 1/24"),
    (u.VOLTAGE, "24 VAC|24 V AC|24 V~|24 V-AC", "write 24 V, and give the supply 'alternating: true'"),
    (u.LENGTH, "1 600 mm|1\u202f600 mm|1'600 mm|1.600,5 mm|1,600.5 mm|1,000,000 mm", "groups its thousands"),
    (u.RESISTANCE, "4k7 F|4R7 H", "unit"),
    (u.MASS, "40 mton|40 mtonne|40 Gm", "unit"),
    (u.LENGTH, "1,600 mm|4 ft 1,600 in", "write 1600 or 1.6"),
    (u.FORCE, "5 nm|5 Nm|5 kg|5 lb", "wrong unit"),
    (u.SPEED, "10 ms|10 kN|10 km|10 amps|10 c", "wrong unit"),
    (u.FLUX_DENSITY, "2 kg|2 mg|2 A", "wrong unit"),
    (u.TIME, "5 m|5 A|5 Gs|5 PS²", "wrong unit"),
    (u.RESISTANCE, "10 m|4u7", "wrong unit"),
    (u.LENGTH, "1M50|1:50", "wrong unit"),
    (u.MOTOR_CONSTANT, "2 g cm²", "wrong unit"),
    (u.RATIO, "3 dB|3 decibels", "not a known unit"),
    (u.POWER, "20 dBm", "not a known unit"),
    (u.SPEED, "5 mmph|5 Mmph", "not a known unit"),
    (u.LENGTH, "1 Mft|1 pin", "not a known unit"),
    (u.LENGTH, "1/0 in|1 3/0 in", "divides by zero"),
    (u.SLOPE, "1:0|1 in 0", "divides by zero"),
    (u.LENGTH, "1 9/8 in|2 m)|2 (m|2 m/|2 m//s|2 m^0|4 ft 8", "not one number and one unit"),
    (u.LENGTH, "1e308 km", "too large"),
    (u.LENGTH, "1/8|2 3/8", "has no unit"),
]
_READ = [(kind, text, value) for kind, value, texts in READ for text in texts.split("|")]


def read(kind, text):
    with gathering_doubts() as doubts:
        return kind.read(text, Where("a.yaml", 3, "field")), doubts


@pytest.mark.parametrize(("kind", "text", "value"), _READ)
def test_a_spelling_has_its_everyday_meaning(kind, text, value):
    assert read(kind, text) == (pytest.approx(value, rel=1e-12), [])


@pytest.mark.parametrize(("kind", "value", "texts", "said"), WARNED)
def test_a_doubtful_spelling_is_read_with_a_warning_every_time(kind, value, texts, said):
    for text in 2 * texts.split("|"):
        found, [doubt] = read(kind, text)
        assert found == pytest.approx(value, rel=1e-12)
        assert doubt.startswith("a.yaml:3: field: ")
        assert text in doubt
        assert said in doubt


@pytest.mark.parametrize(("kind", "texts", "cause"), REFUSED)
def test_a_spelling_with_no_one_meaning_is_refused_with_the_cause(kind, texts, cause):
    for text in texts.split("|"):
        with pytest.raises(InputError, match=re.escape(cause)):
            read(kind, text)


@pytest.mark.parametrize("text", ["1.435 m", "0.125 mm", "1.4350 mm", "1234.567 mm", "2.375 in"])
def test_a_point_that_plainly_marks_decimals_draws_no_warning(text):
    assert read(u.LENGTH, text)[1] == []


def test_no_retyping_is_read_as_a_thousand_times_the_everyday_meaning():
    """Whatever is done to case and spacing, the value is kept, refused or warned of."""
    rng = random.Random(16)
    # These differ from another everyday unit by case alone, which is then all there is to go by.
    by_case_alone = re.compile(r"m(W|N|Ω|ohm|g)|\d ?m\d?$", re.I)
    pool = [row for row in _READ if not by_case_alone.search(row[1])]
    kept = 0
    for _ in range(6000):
        kind, text, value = rng.choice(pool)
        letters = [rng.choice([letter, letter.lower(), letter.upper()]) for letter in text]
        retyped = rng.choice([text.upper(), text.lower(), text.title(), "".join(letters)])
        retyped = retyped.replace(" ", rng.choice(" \u00a0\u2009\u2003"))
        try:
            found, doubts = read(kind, retyped)
        except InputError:
            continue
        assert doubts or found == pytest.approx(value, rel=1e-12), retyped
        kept += 1
    assert kept > 5000


def test_a_letter_before_a_unit_is_no_prefix_unless_people_use_it_so():
    everyday = [(u.SPEED, "mph"), (u.SPEED, "kph"), (u.SPEED, "kn"), (u.MASS, "t"), (u.MASS, "ton"), (u.LENGTH, "ft")]
    for kind, unit in [*everyday, (u.LENGTH, "mi"), (u.TIME, "min"), (u.TIME, "h"), (u.POWER, "hp")]:
        for prefix in "pnumkMGT":
            if prefix + unit not in ("kmph", "nmi", "kft"):
                with pytest.raises(InputError):
                    read(kind, f"1 {prefix}{unit}")


def test_rarer_units_go_by_their_full_names():
    survey_foot = 1200 / 3937
    assert u.LENGTH.parse("1 furlong") == pytest.approx(660 * survey_foot, rel=1e-12)
    assert u.LENGTH.parse("2 fathoms") == pytest.approx(12 * survey_foot, rel=1e-12)
    assert u.LENGTH.parse("1 megameter") == 1e6


def test_a_measure_of_a_users_own_kind_takes_any_unit_of_that_kind():
    assert u.dimension_of("lx").parse("2 klx") == pytest.approx(2000)
    assert u.dimension_of("J").parse("1 BTU") == pytest.approx(1055.056)
    assert u.dimension_of("km/h").parse("30 kmph") == pytest.approx(30)
    assert u.dimension_of("mA").parse("20 MA") == pytest.approx(20)
    with pytest.raises(ValueError, match="metric tons"):
        u.dimension_of("kg").parse("40 mt")


def test_a_unit_alone_tells_its_most_literal_kind():
    kinds = {"1 T": u.FLUX_DENSITY, "1 t": u.MASS, "5 g": u.MASS, "1 F": u.CAPACITANCE, "10K": u.RESISTANCE}
    kinds |= {"1M": u.RESISTANCE, "300 K": u.TEMPERATURE, "28 G": u.FLUX_DENSITY, "0": u.RATIO, "2 H": u.INDUCTANCE}
    kinds |= {"60 kmph": u.SPEED, "12 VDC": u.VOLTAGE, "20 C": u.TEMPERATURE, "40 mt": None, "150 gr": None}
    assert {text: u.dimension_for(text) for text in kinds} == kinds


def test_the_vocabulary_agrees_with_pint_on_every_kind():
    for name, meaning in vocabulary._index().by_unit.items():
        assert conversion.pint_kind(name) == meaning.kind, name


def test_the_common_factors_are_pints_to_the_last_bit():
    for units, known in conversion.COMMON_CONVERSIONS.items():
        assert conversion.pint_conversion(*units) == known, units


def test_common_spellings_do_not_load_pint():
    code = "import sys, lineside; lineside.run({'format': 1, 'simulation': {'duration': '10 ms'}, %s}); "
    blocks = "'tracks': {'line': {'segments': [{'straight': '1 km'}]}}, 'devices': {'lamp': {'type': 'lamp'}}, "
    blocks += "'trains': {'train': {'vehicles': ['metro-car'], 'at': '40 m', 'speed': '36 km/h'}}"
    command = [sys.executable, "-c", code % blocks + "print('pint' in sys.modules)"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "False\n"
