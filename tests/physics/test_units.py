import math

import pytest

from rheoduct.units import UnitError, conversion, to_si

POUND_FORCE, FOOT, GALLON = 4.4482216152605, 0.3048, 3.785411784e-3


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("50 mm", "m", 0.05),
        ("50mm", "m", 0.05),
        ("45\u00a0µm", "m", 45e-6),
        ('2"', "m", 0.0508),
        ("−3 m", "m", -3),
        ("12 m3/h", "m3/s", 12 / 3600),
        ("12 m³/h", "m3/s", 12 / 3600),
        ("12 m**3 / hr", "m3/s", 12 / 3600),
        ("300 gpm", "m3/s", 5 * GALLON),
        ("60 bbl/min", "m3/s", 42 * GALLON),
        ("60 bbls/min", "m3/s", 42 * GALLON),
        ("86.4 kbbl/d", "m3/s", 42 * GALLON),
        ("1.2 t/m3", "kg/m3", 1200),
        ("3 kN/m2", "Pa", 3000),
        ("20 cP", "Pa.s", 0.02),
        ("20 cp", "Pa.s", 0.02),
        ("20 mPa·s", "Pa.s", 0.02),
        ("3 kg/(m s)", "Pa.s", 3),
        ("15 lbf/100ft2", "Pa", 0.15 * POUND_FORCE / FOOT**2),
        ("15 lb/100 ft²", "Pa", 0.15 * POUND_FORCE / FOOT**2),
        ("2 mH2O", "Pa", 2 * 9806.65),
        ("0,5 bar", "Pa", 50_000),
        ("0,125 m", "m", 0.125),
        ("1,5E-03", "m", 0.0015),
        ("1,200.5 kg/m3", "kg/m3", 1200.5),
        ("1.200,5 kg/m3", "kg/m3", 1200.5),
        ("10 ppg", "kg/m3", 4.5359237 / GALLON),
        ("5 1/s", "1/s", 5),
        ("5 s⁻¹", "1/s", 5),
        ("2 lbf·sⁿ/100ft2", "Pa.s^n", 0.02 * POUND_FORCE / FOOT**2),
        ("2 mPa s^0.5", "Pa.s^n", 0.002),
        ("75 %", "1", 0.75),
        ("60 degC", "K", 333.15),
        ("60°C", "K", 333.15),
        ("60 ℃", "K", 333.15),
        ("60 deg C", "K", 333.15),
        ("-40 °F", "K", 233.15),
        ("212 degF", "degC", 100),
        ("32 °F", "°C", 0),
        ("300 K", "degC", 26.85),
        ("491.67 degR", "K", 273.15),
        ("18 delta_degF", "K", 10),
        ("10 degC", "delta_degF", 18),
        ("0.6 W/(m.degC)", "W/(m.K)", 0.6),
        ("4.2 kJ/kg/°C", "J/(kg.K)", 4200),
        ("9 °F/min", "K/s", 5 / 60),
        ("1450 rpm", "rev/s", 1450 / 60),
        ("1450 r/min", "rev/s", 1450 / 60),
        ("1450 1/min", "rev/s", 1450 / 60),
        ("24 Hz", "rev/s", 24),
        ("100 rad/s", "rev/s", 50 / math.pi),
        ("50 cm3/rev", "m3/rev", 5e-5),
        ("1.5 SG", "kg/m3", 1500),
        ("1,15sg", "kg/m3", 1150),
        ("1-1/2 in", "m", 0.0381),
        ('1 1/2"', "m", 0.0381),
        ("1½″", "m", 0.0381),
        ("3/4 in", "m", 0.01905),
        ("-1-1/2 in", "m", -0.0381),
        ("800'", "m", 800 * FOOT),
        ("1,200.5’", "m", 1200.5 * FOOT),
        ("5' 6\"", "m", 5.5 * FOOT),
        ("-0'-1 1/2''", "m", -0.0381),
        ("5 ft 6 in", "m", 5.5 * FOOT),
        ("760 mmHg", "Pa", 0.76 * 13595.1 * 9.80665),
    ],
)
def test_units_convert(text, unit, value):
    assert to_si(text, unit, flow_index=0.5) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("1,200 kg/m3", "kg/m3"),
        ("11/2 in", "m"),
        ("1-1/2", "m"),
        ("¾", "m"),
        ("1'010\"", "m"),
        ("54 mt/h", "kg/s"),
        ("54 dt/h", "kg/s"),
        ("54 Mlb/h", "kg/s"),
        ("1/3 in", "m"),
        ("1-2 in", "m"),
        ("1/2/24", "1"),
        ("1'000 m", "m"),
        ("5' 13\"", "m"),
        ("5' 6", "m"),
        ("1.5 SG", "m"),
        ("1 100 mm", "m"),
        ("1.2.3 m", "m"),
        ("9**9**9 m", "m"),
        ("1 m**9**9**9", "m"),
        ("2*3 m", "m"),
        ("5 kg", "m"),
        ("5 wibbles", "m"),
        ("nan", "m"),
        ("", "m"),
        ("2 Mbbl/d", "m3/s"),
        ("1.2 ton/m3", "kg/m3"),
        ("1.2 tons/m3", "kg/m3"),
        ("60 rpm", "1/s"),
        ("60 rad/s", "1/s"),
        ("3 barg", "Pa"),
        ("3 kPaa", "Pa"),
        ("3 bar(g)", "Pa"),
        ("3 barg/m", "Pa/m"),
        ("10 dBm", "W"),
        ("1 mm/m", "1"),
        ("2 Pa.s^0.7", "Pa.s^n"),
        ("2 Pa.min^n", "Pa.s^n"),
        ("1 Qm^9 Qm^9 Qm^9", "m"),
    ],
)
def test_what_is_not_one_clear_quantity_is_refused(text, unit):
    with pytest.raises(UnitError):
        to_si(text, unit, flow_index=0.5)


@pytest.mark.parametrize(
    ("text", "unit", "advice"),
    [
        ("3 kg/cm2", "Pa", "kgf"),
        ("10 M3/H", "m3/s", "m3/h"),
        ("5 t/h", "m3/s", "Divide"),
        ("5 cSt", "Pa.s", "kinematic"),
        ("60 C", "K", "degC"),
        ("3 psig", "Pa", "write psi"),
    ],
)
def test_a_near_miss_says_what_was_probably_meant(text, unit, advice):
    with pytest.raises(UnitError, match=advice):
        to_si(text, unit)


def test_no_factor_is_given_between_scales_with_different_zeros():
    assert conversion("degR", "K") == pytest.approx(5 / 9)
    with pytest.raises(UnitError, match="zeros"):
        conversion("degC", "K")
