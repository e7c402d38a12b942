"""Pumps on lines. References are the standard's worked figures, closed forms, and scipy's PCHIP and root finder."""

import dataclasses
import math

import fluids
import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

import rheoduct as rd
from rheoduct.curves import Pchip
from rheoduct.line.line import Ends, Line
from rheoduct.pumps.derating import Derating
from rheoduct.pumps.operating import with_pump
from tests.physics import randomised

G = 9.80665
WATER = rd.Newtonian(density=1000, viscosity=1e-3, vapour_pressure=2339)
OIL = rd.Newtonian(density=900, viscosity=0.108)
SLUDGE = rd.Bingham(density=1150, yield_stress=30, plastic_viscosity=0.08)
PASTE = rd.Bingham(density=1500, yield_stress=100, plastic_viscosity=0.1)
FLOWS, HEADS = np.array([0, 66, 88, 110, 132]) / 3600, np.array([95.0, 87.3, 83.0, 77.0, 69.7])
EFFICIENCIES = np.array([0, 0.6, 0.66, 0.68, 0.66])
CURVE = {"flow_rate": FLOWS, "head": HEADS, "efficiency": EFFICIENCIES}
SPEED = 2950 / 60


def pump(**settings):
    return rd.Pump(**{**CURVE, **settings})


def main(fluid, length=2000, rise=50, bore=0.2, **ends):
    return rd.Pipeline(fluid, [rd.Pipe(rd.Circle(bore), length, rise=rise)], **ends)


def codes(flow):
    return {warning.code for warning in flow.warnings}


def said(flow, words):
    return [warning.code for warning in flow.warnings if words in warning.message]


def crossing(line, flows, heads):
    curve = PchipInterpolator(flows, heads * line.fluid.density * G)
    return brentq(lambda flow: curve(flow) - line.pressure_drop(flow), 1e-9, flows[-1], xtol=1e-14)


def test_the_worked_example_of_the_standard():
    line = main(OIL)
    flow = line.with_pump(pump(speed=SPEED))
    assert (flow.flow_factor, flow.efficiency_factor) == pytest.approx((0.93776, 0.73801), abs=1e-5)
    derated = HEADS * (1 - (1 - 0.937762) * (FLOWS / FLOWS[3]) ** 0.75)
    assert flow.flow_rate == pytest.approx(crossing(line, 0.937762 * FLOWS, derated), rel=1e-5)
    on_water = flow.flow_rate / 0.937762
    assert flow.efficiency == pytest.approx(0.73801 * PchipInterpolator(FLOWS, EFFICIENCIES)(on_water), rel=1e-4)
    assert flow.shaft_power == pytest.approx(900 * G * flow.head * flow.flow_rate / flow.efficiency)
    assert flow.head_factor == pytest.approx(1 - 0.062238 * (on_water / FLOWS[3]) ** 0.75, rel=1e-5)
    assert flow.share_of_best_flow == pytest.approx(on_water / FLOWS[3], rel=1e-5)
    assert (flow.derating_viscosity, codes(flow)) == (pytest.approx(0.108), {"correlation"})


def test_water_is_not_derated_and_without_a_speed_nothing_is():
    line = main(WATER, rise=65)
    with_speed, without = line.with_pump(pump(speed=SPEED)), line.with_pump(pump())
    assert (with_speed.flow_factor, with_speed.flow_rate) == (1, pytest.approx(without.flow_rate, rel=1e-9))
    plain = main(OIL, rise=55).with_pump(pump())
    assert plain.flow_rate == pytest.approx(crossing(main(OIL, rise=55), FLOWS, HEADS), rel=1e-8)
    assert said(plain, "give pump.speed.") == ["approximate"]


@pytest.mark.parametrize(
    ("settings", "flow_scale", "head_scale"),
    [
        ({"running_speed": 0.9 * SPEED}, 0.9, 0.81),
        ({"stages": 3}, 1, 3),
        ({"series": 2, "stages": 2}, 1, 4),
        ({"parallel": 3, "running_speed": 1.1 * SPEED}, 3.3, 1.21),
    ],
)
def test_speed_stages_and_units_scale_the_curve(settings, flow_scale, head_scale):
    line = main(WATER, rise=72 * head_scale, bore=0.2 * flow_scale**0.5)
    flow = line.with_pump(pump(speed=SPEED, npsh_required=[2, 2.5, 3, 4, 6], **settings))
    assert flow.flow_rate == pytest.approx(crossing(line, flow_scale * FLOWS, head_scale * HEADS), rel=1e-8)
    listed, ratio = flow.flow_rate / flow_scale, settings.get("running_speed", SPEED) / SPEED
    assert flow.efficiency == pytest.approx(PchipInterpolator(FLOWS, EFFICIENCIES)(listed))
    assert flow.npsh_required == pytest.approx(ratio**2 * PchipInterpolator(FLOWS, [2, 2.5, 3, 4, 6])(listed))


def test_derating_is_of_one_stage_of_one_pump_at_its_running_speed():
    # At 0.8 of the speed B = 5.5208 × 0.8^(0.125 − 0.375 − 0.25) = 6.1724.
    flow = main(OIL, rise=60).with_pump(pump(speed=SPEED, running_speed=0.8 * SPEED, stages=2, parallel=2))
    assert flow.flow_factor == pytest.approx(2.71 ** (-0.165 * math.log10(6.1724) ** 3.15), rel=1e-5)


def test_a_sludge_says_which_viscosity_it_took_and_the_pessimistic_duty():
    line = main(SLUDGE, 800, 25)
    flow = line.with_pump(pump(speed=SPEED))
    assert flow.derating_viscosity == pytest.approx(30 / 1500 + 0.08)
    slow = line.with_pump(pump(speed=SPEED, shear_rate=4 * math.pi * SPEED))
    assert slow.derating_viscosity == pytest.approx(30 / 617.85 + 0.08, rel=1e-4)
    assert flow.pessimistic_flow_rate == pytest.approx(slow.flow_rate, rel=1e-8)
    assert flow.pessimistic_flow_rate < flow.flow_rate
    assert said(flow, "No method is accepted") == ["approximate"]


def test_warnings_outside_the_ground_of_the_method_and_far_from_best_efficiency():
    syrup = main(rd.Newtonian(density=1300, viscosity=10), 50, 40).with_pump(pump(speed=SPEED))
    assert said(syrup, "the viscosity is 7692 cSt") == said(syrup, "the number B is 44.2") == ["out-of-range"]
    assert said(main(OIL, rise=80).with_pump(pump(speed=SPEED)), "flow of best efficiency") == ["approximate"]


@pytest.mark.parametrize("fluid", [WATER, OIL, SLUDGE])
def test_the_speed_for_a_duty_gives_that_duty(fluid):
    line = main(fluid, 500, 25)
    duty = line.with_pump(pump(speed=SPEED, duty_flow_rate=0.015))
    assert (duty.flow_rate, duty.required_speed) == (0.015, duty.running_speed)
    again = line.with_pump(pump(speed=SPEED, running_speed=duty.running_speed))
    assert again.flow_rate == pytest.approx(0.015, rel=1e-7)
    limit = 0.98 * duty.running_speed
    capped = line.with_pump(pump(speed=SPEED, duty_flow_rate=0.015, max_speed=limit))
    assert (capped.running_speed, capped.required_speed) == (limit, pytest.approx(duty.running_speed))
    assert capped.flow_rate == pytest.approx(line.with_pump(pump(speed=SPEED, running_speed=limit)).flow_rate)
    assert capped.flow_shortfall == pytest.approx(0.015 - capped.flow_rate)
    assert capped.head_shortfall > 0
    assert said(capped, "The duty needs") == ["out-of-range"]


def test_a_duty_that_no_speed_meets_fails_with_the_reason():
    with pytest.raises(rd.SolveError, match="no pump at all"):
        main(WATER, rise=-50).with_pump(pump(speed=SPEED, duty_flow_rate=0.01))
    with pytest.raises(rd.SolveError, match="past the end"):
        main(WATER, 10, 1).with_pump(pump(speed=SPEED, duty_flow_rate=0.03))


def suction_line(fluid, level, bore=0.125, **ends):
    before = [rd.Entrance(), rd.Pipe(rd.Circle(bore), 12, rise=-level)]
    return rd.Pipeline(fluid, [*before, rd.Pipe(rd.Circle(0.125), 600, rise=52), rd.Exit()], outlet_pressure=0, **ends)


@pytest.mark.parametrize(("level", "supply", "atmosphere"), [(2, None, 101_325), (-7, None, 101_325), (1, 3e4, 8e4)])
def test_npsh_available_by_hand(level, supply, atmosphere):
    line = suction_line(WATER, level, atmospheric_pressure=atmosphere)
    flow = line.with_pump(pump(position=2, npsh_required=[3] * 5), inlet_pressure=supply)
    speed = flow.flow_rate / (math.pi / 4 * 0.125**2)
    darcy = fluids.friction.Colebrook(speed * 0.125e6, 4.5e-5 / 0.125)
    lost = (0.5 + darcy * 12 / 0.125) * speed**2 / (2 * G)
    assert flow.npsh_available == pytest.approx(
        ((supply or 0) + atmosphere - 2339) / (1000 * G) + level - lost, abs=5e-3
    )
    assert flow.npsh_margin == pytest.approx(flow.npsh_available - 3)
    assert flow.suction_pressure == pytest.approx((supply or 0) + 1000 * (G * (level - lost) - speed**2 / 2), abs=50)
    assert flow.discharge_pressure - flow.suction_pressure == pytest.approx(flow.pressure_drop)
    assert ("cavitation" in codes(flow)) == (level < 0)


def test_a_suction_check_without_an_entrance_says_that_it_counts_the_velocity_head():
    bare = rd.Pipeline(WATER, [rd.Pipe(rd.Circle(0.125), 600, rise=52)], outlet_pressure=0).with_pump(pump())
    speed = bare.flow_rate / (math.pi / 4 * 0.125**2)
    assert bare.npsh_available == pytest.approx((101_325 - 2339) / (1000 * G) + speed**2 / (2 * G))
    assert said(bare, "adds its velocity head") == ["approximate"]
    assert not said(suction_line(WATER, 2).with_pump(pump(position=2)), "adds its velocity head")


def screw(**settings):
    return rd.DisplacementPump(**{"displacement": 5e-4, "speed": 200 / 60, **settings})


def test_the_level_or_the_bore_that_is_named_cures_a_starved_pump():
    stiff, feeder = dataclasses.replace(PASTE, yield_stress=300), screw(position=2, npsh_required=2)
    starved = suction_line(stiff, 1, 0.08).with_pump(feeder)
    assert said(starved, "cannot push the paste into the pump") == ["cavitation"]
    level, bore = 1 + starved.suction_level_needed, starved.suction_bore_needed
    assert suction_line(stiff, level, 0.08).with_pump(feeder).npsh_margin == pytest.approx(0, abs=1e-9)
    assert bore == pytest.approx(rd.Circle.standard(8, "40").diameter)
    assert "cavitation" not in codes(suction_line(stiff, 1, bore).with_pump(feeder))
    assert "cavitation" in codes(suction_line(stiff, 1, rd.Circle.standard(6, "40").diameter).with_pump(feeder))


def test_a_gel_in_the_suction_pipe_starves_the_pump_at_a_restart():
    gel = dataclasses.replace(PASTE, static_yield_stress=500)
    assert "cavitation" not in codes(suction_line(PASTE, 1).with_pump(screw(position=2)))
    flow = suction_line(gel, 1).with_pump(screw(position=2))
    assert said(flow, "After a stop") == ["cavitation"]
    assert flow.suction_level_needed == pytest.approx((4 * 500 * 12 / 0.125 - 101_325) / (1500 * G) - 1)


def test_a_displacement_pump_slips_and_relieves_as_by_hand():
    syrup = rd.Newtonian(density=1300, viscosity=5)
    line, swept = main(syrup, 100, 0, 0.08), 5e-4 * 200 / 60
    resistance = 128 * 5 * 100 / (math.pi * 0.08**4)
    assert line.with_pump(screw()).flow_rate == pytest.approx(swept, rel=1e-12)
    flow = line.with_pump(screw(slip=2e-10, relief_pressure=1e6, efficiency=0.6))
    assert flow.flow_rate == pytest.approx(swept / (1 + 2e-10 * resistance), rel=1e-9)
    assert flow.slip_flow_rate == pytest.approx(swept - flow.flow_rate)
    assert flow.relief_margin == pytest.approx(1e6 - resistance * flow.flow_rate)
    assert flow.shaft_power == pytest.approx(resistance * flow.flow_rate**2 / 0.6)
    assert not flow.warnings
    relieved = line.with_pump(screw(slip=2e-10, relief_pressure=4e5))
    assert (relieved.flow_rate, relieved.pressure_drop) == pytest.approx((4e5 / resistance, 4e5), rel=1e-8)
    assert relieved.flow_shortfall == pytest.approx(swept - 2e-10 * 4e5 - 4e5 / resistance)
    assert said(relieved, "relief valve opens") == ["out-of-range"]
    duty = line.with_pump(screw(speed=None, slip=2e-10, duty_flow_rate=1e-3))
    assert (duty.flow_rate, duty.running_speed) == pytest.approx((1e-3, 1e-3 * (1 + 2e-10 * resistance) / 5e-4))
    capped = line.with_pump(screw(speed=None, duty_flow_rate=1e-3, max_speed=1.5))
    assert (capped.flow_rate, capped.flow_shortfall, capped.required_speed) == pytest.approx((7.5e-4, 2.5e-4, 2))


def test_a_displacement_pump_must_restart_the_line_below_its_relief():
    restart = 4 * 100 * 150 / 0.08
    assert main(PASTE, 150, 0, 0.08).with_pump(screw(relief_pressure=1e6)).restart_margin == pytest.approx(
        1e6 - restart
    )
    gelled = main(dataclasses.replace(PASTE, static_yield_stress=200), 150, 0, 0.08).with_pump(
        screw(relief_pressure=1e6)
    )
    assert gelled.restart_margin == pytest.approx(1e6 - 2 * restart)
    assert said(gelled, "cannot restart") == ["out-of-range"]
    for stalled in (screw(relief_pressure=6e5), screw(slip=1 / 600 / 6e5)):
        flow = main(PASTE, 150, 0, 0.08).with_pump(stalled)
        assert (flow.flow_rate, flow.head_shortfall) == (0, pytest.approx((restart - 6e5) / (1500 * G)))


@pytest.mark.parametrize(
    ("build", "field"),
    [
        (lambda: pump(running_speed=10), "speed"),
        (lambda: pump(speed=SPEED, running_speed=10, duty_flow_rate=0.01), "running_speed"),
        (lambda: pump(speed=SPEED, max_speed=10), "max_speed"),
        (lambda: pump(npsh_required=[3, 3]), "npsh_required"),
        (lambda: pump(stages=1.5), "stages"),
        (lambda: pump(speed=SPEED, efficiency=[0.5, 0.4, 0.3, 0.2, 0.1]), "efficiency"),
        (lambda: screw(speed=None), "speed"),
        (lambda: screw(slip=-1e-9), "slip"),
        (lambda: main(WATER).with_pump(pump(position=1)), "pump.position"),
    ],
)
def test_impossible_pumps_name_the_field(build, field):
    with pytest.raises(rd.InputError) as refusal:
        build()
    assert refusal.value.field == field


@pytest.mark.parametrize("model", randomised.MODELS)
def test_on_random_lines_the_pumps_rise_is_the_lines_drop(model):
    rng = np.random.default_rng(300 + randomised.MODELS.index(model))
    for _ in range(8):
        line, area = randomised.line(rng, model, expansions=False)
        flow, weight = area * randomised.spread(rng, 0.01, 5), line.fluid.density * G
        if (rise := line.pressure_drop(flow)) <= 0:
            continue
        sized = {"flow_rate": FLOWS * flow / FLOWS[3], "head": HEADS * rise / weight / HEADS[3]}
        assert line.with_pump(pump(**sized)).flow_rate == pytest.approx(flow, rel=1e-6)
        if line.pressure_drop(0) >= 0:  # On a falling line the derated curve may end before it meets the line's.
            assert line.with_pump(pump(**sized, speed=SPEED)).flow_rate <= flow * (1 + 1e-6)
        slip = rng.uniform(0, 2) * flow / rise
        assert line.with_pump(screw(displacement=flow + slip * rise, speed=1, slip=slip)).flow_rate == pytest.approx(
            flow
        )


@pytest.mark.parametrize(
    ("build", "name", "values"),
    [
        (lambda **given: pump(speed=SPEED, position=2, **given), "running_speed", [35.0, 47.0, 52.0]),
        (lambda **given: pump(speed=SPEED, max_speed=50, **given), "duty_flow_rate", [0.002, 0.01, 0.03]),
        (lambda **given: screw(relief_pressure=1.22e6, position=2, **given), "slip", [0, 1e-9, 1e-8]),
    ],
)
def test_an_array_of_pumps_gives_what_each_gives_alone(build, name, values):
    pipes = [rd.Entrance(), rd.Pipe(rd.Circle(0.15), 8, rise=5), rd.Pipe(rd.Circle(0.15), 600, rise=35)]
    line = Line.of(SLUDGE, pipes, Ends(0.0))
    with np.errstate(all="ignore"):
        together = with_pump(line, build(**{name: np.array(values)}))[0].values
        for index, value in enumerate(values):
            for figure, alone in with_pump(line, build(**{name: value}))[0].values.items():
                found = np.broadcast_to(together[figure], 3)[index]
                assert found == (alone if figure == "regime" else pytest.approx(alone, rel=1e-7, nan_ok=True)), figure


@pytest.mark.parametrize("count", [2, 3, 4, 9])
def test_the_curve_through_the_points_is_scipys(count):
    rng = np.random.default_rng(count)
    x, y = np.cumsum(rng.uniform(0.01, 1, count)), rng.integers(0, 6, (count, 300)).astype(float)
    assert Pchip.through(x, y).cubics == pytest.approx(PchipInterpolator(x, y).c, rel=1e-9, abs=1e-9)


def test_the_derating_at_a_large_b_and_the_edges_of_its_ground():
    """By hand, for 1000 cSt, 20 m³/h, 30 m and 1450 rpm."""
    derating = Derating.of(1e-3, 20 / 3600, 30, 1450 / 60)
    assert derating[3:] == pytest.approx((34.008, 0.53259, 0.110968), rel=1e-4)
    assert derating.head_factor(0.5) == pytest.approx(0.722076, rel=1e-4)
    assert derating.head_factor(4) == 0

    def outside(centistokes, hourly_flow, head, number):
        return [
            bool(one.where) for one in Derating(centistokes / 1e6, hourly_flow / 3600, head, number, 1, 1).findings()
        ]

    assert not any(outside(3000, 3, 130, 40) + outside(1, 260, 6, 1.01) + outside(1, 999, 999, 1))
    assert all(outside(3001, 2.99, 131, 40.1))
    assert outside(1, 261, 5.9, 1.01) == [0, 1, 1, 0]


def test_past_the_end_of_the_derating_there_is_no_efficiency_or_power():
    flow = main(rd.Newtonian(density=1400, viscosity=1e4), 50, 5).with_pump(pump(speed=SPEED))
    assert (flow.flow_rate > 0, math.isnan(flow.efficiency), math.isnan(flow.shaft_power)) == (True, True, True)
    assert said(flow, "too viscous") == ["out-of-range"]


def test_a_viscosity_from_beyond_the_measured_rates_and_a_wild_speed_are_warned_of():
    line = main(dataclasses.replace(SLUDGE, shear_rate_range=(1, 1000)), 800, 25)
    assert said(line.with_pump(pump(speed=SPEED)), "derated on the viscosity at 1500") == ["extrapolated"]
    assert not said(line.with_pump(pump(speed=SPEED, shear_rate=900)), "derated on")
    assert said(main(WATER, rise=800).with_pump(pump(speed=SPEED, duty_flow_rate=0.05)), "times the speed") == [
        "out-of-range"
    ]


def test_a_drooping_curve_restarts_a_gel_on_its_head_at_rest():
    gel = rd.Bingham(density=1000, yield_stress=1, plastic_viscosity=0.01, static_yield_stress=10 * G)
    line = main(gel, 100, 0, 0.1)  # It restarts on 4 × 10 × 100 / 0.1 / 1000 = 40 m.
    drooping, falling = (rd.Pump(flow_rate=[0, 0.02, 0.06], head=[first, 42, 5]) for first in (38, 43))
    assert (said(line.with_pump(drooping), "restart"), said(line.with_pump(falling), "restart")) == (
        ["out-of-range"],
        [],
    )


def test_a_displacement_pump_takes_at_least_the_power_of_what_it_sweeps():
    line = main(rd.Newtonian(density=1400, viscosity=20), 100, 0, 0.1)
    flow = line.with_pump(screw(slip=1e-8, efficiency=0.6))
    assert flow.shaft_power == pytest.approx(flow.pressure_drop * 5e-4 * 200 / 60)
    assert flow.efficiency == pytest.approx(flow.hydraulic_power / flow.shaft_power)
    assert said(flow, "slips back") == ["approximate"]


def test_a_pump_that_cannot_move_the_line_has_no_discharge_pressure():
    flow = suction_line(PASTE, 1).with_pump(screw(position=2, relief_pressure=1e6))
    assert (flow.flow_rate, flow.relief_margin, math.isnan(flow.discharge_pressure)) == (0, 0, True)


def test_a_supply_that_is_taken_to_be_at_a_pressurised_outlets_is_warned_of():
    line = main(WATER, rise=20, outlet_pressure=5e5)
    assert said(line.with_pump(screw()), "supply is taken to be at the outlet's 5e+05 Pa") == ["approximate"]
    assert not said(line.with_pump(screw(), inlet_pressure=0), "supply is taken")


@pytest.mark.parametrize(
    ("need", "warned"), [(10.6, []), (11.45, []), (11.55, ["approximate"]), (11.99, ["approximate"])]
)
def test_a_thin_npsh_margin_and_the_velocity_head_of_a_supply_that_is_a_pipe(need, warned):
    speed = 5e-4 * 200 / 60 / (math.pi / 4 * 0.03**2)
    supply = 1000 * (12 * G - speed**2 / 2) + 2339 - 101_325
    line = main(WATER, 40, 30, 0.03, outlet_pressure=0)
    flow = line.with_pump(screw(npsh_required=need), inlet_pressure=supply)
    assert (flow.npsh_available, said(flow, "margin is only")) == (pytest.approx(12), warned)
    short = line.with_pump(screw(npsh_required=12.001), inlet_pressure=supply)
    assert (said(short, "it needs 12 m"), short.suction_level_needed) == (["cavitation"], pytest.approx(0.001))


def test_a_summit_before_the_pump_boils_although_the_pump_has_its_npsh():
    up, down = (rd.Pipe(rd.Circle(0.5), 11, rise=rise) for rise in (10.5, -10.5))
    line = rd.Pipeline(WATER, [rd.Entrance(), up, down, rd.Pipe(rd.Circle(0.1), 9, rise=5)], outlet_pressure=0)
    flow = line.with_pump(screw(position=3, npsh_required=2))
    assert said(flow, "Before the pump") == ["cavitation"]
    assert flow.suction_level_needed == pytest.approx(10.5 - (101_325 - 2339) / (1000 * G), abs=1e-4)
    assert math.isnan(flow.suction_bore_needed)


@pytest.mark.parametrize(("viscosity", "warned"), [(0.0049, []), (0.0051, ["approximate"])])
def test_an_npsh_that_was_measured_on_water_is_doubted_on_a_thicker_fluid(viscosity, warned):
    flow = main(dataclasses.replace(WATER, viscosity=viscosity), rise=70).with_pump(pump(npsh_required=[3] * 5))
    assert said(flow, "that for water") == warned


def test_no_speed_is_given_for_a_duty_that_takes_more_than_the_relief_pressure():
    line = rd.Pipeline(rd.Newtonian(density=1350, viscosity=5), [rd.Pipe(rd.Circle(0.04), 100)])
    resistance = 128 * 5 * 100 / (np.pi * 0.04**4)
    flow = line.with_pump(rd.DisplacementPump(displacement=5e-4, duty_flow_rate=2e-3, max_speed=3, relief_pressure=1e6))
    said = " ".join(notice.message for notice in flow.warnings)
    assert flow.flow_rate == pytest.approx(1e6 / resistance)
    assert np.isnan(flow.required_speed)
    assert f"No speed gives the duty: it takes {2e-3 * resistance:.5g} Pa" in said
    assert "The duty needs" not in said
