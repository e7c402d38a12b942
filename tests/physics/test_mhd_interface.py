"""What the MHD solver accepts, refuses and reports."""

import math

import numpy as np
import pytest

from rheoduct.mhd import MAX_TIMES, RANGES, mhd_flow, mhd_pipe, pipe_groups, startup
from rheoduct.outcomes import InputError, SolveError

GROUPS = {"hartmann": 0.5, "hall": 0, "yield_ratio": 0.05, "viscosity_ratio": 0.5}
PIPE = {
    "diameter": 0.1,
    "pressure_gradient": 400,
    "density": 1000,
    "plastic_viscosity": 0.25,
    "yield_stress": 2,
    "conductivity": 100,
    "magnetic_field": 2,
    "hall": 1,
    "particle_density": 2000,
    "particle_fraction": 0.2,
    "particle_viscosity": 0.1,
    "relaxation_time": 2,
}


def test_history_keeps_the_order_and_the_repeats_given():
    mixed = mhd_flow(**GROUPS, times=[1, 0, 0.1, 1e12, 1]).history
    ordered = mhd_flow(**GROUPS, times=[0, 0.1, 1, 1e12]).history
    for name in mixed:
        np.testing.assert_array_equal(mixed[name], ordered[name][[2, 0, 1, 3, 2]])


def test_no_times_gives_the_steady_state_alone():
    flow = mhd_flow(**GROUPS, times=[])
    assert [column.size for column in (*flow.history.values(), *flow.transient_profiles.values())] == [0] * 9


def test_profiles_are_short_and_resolve_the_hartmann_layer():
    flow = mhd_flow(**GROUPS | {"hartmann": 1000}, times=np.geomspace(1e-7, 1, MAX_TIMES))
    radius = flow.profiles["radius_ratio"]
    assert (radius[0], radius[-1]) == (0, 1)
    assert radius.size <= 100
    assert np.diff(radius).min() > 0
    assert (radius > 0.997).sum() >= 8
    assert np.unique(flow.transient_profiles["time"]).size == 6


@pytest.mark.parametrize("yield_ratio", [0.5, 0.6, 1e6])
def test_nothing_moves_from_one_half_on(yield_ratio):
    flow = mhd_flow(**GROUPS | {"yield_ratio": yield_ratio})
    assert flow.plug_radius_ratio == 1
    for name in ("q_fluid", "q_particles", "c_fluid", "c_particles"):
        assert getattr(flow, name) == 0
        assert not flow.history[name].any()


@pytest.mark.parametrize("field", [name for name in RANGES if name != "times"])
def test_ranges_are_inclusive_and_enforced(field):
    low, high = RANGES[field]
    for value in (low, high):
        assert not mhd_flow(**GROUPS | {"tolerance": 0.005, field: value}, times=[]).warnings
    for value in (math.nextafter(low, -1), high * 1.01, math.nan):
        with pytest.raises(InputError) as refusal:
            mhd_flow(**GROUPS | {field: value})
        assert refusal.value.field == field


@pytest.mark.parametrize("times", [[-1], [math.nan], [math.inf], [1] * (MAX_TIMES + 1), [[1]], ["soon"], 1])
def test_bad_times_are_refused(times):
    with pytest.raises(InputError) as refusal:
        mhd_flow(**GROUPS, times=times)
    assert refusal.value.field == "times"


def test_a_missed_tolerance_is_reported(monkeypatch):
    monkeypatch.setattr(startup, "WORK_LIMIT", 2e5)
    flow = mhd_flow(**GROUPS, tolerance=1e-6)
    assert [notice.code for notice in flow.warnings] == ["not-converged"]
    assert flow.error_estimates["history"] > 1e-6
    monkeypatch.setattr(startup, "WORK_LIMIT", 1e3)
    with pytest.raises(SolveError):
        mhd_flow(**GROUPS)


def test_progress_rises_to_one_and_can_cancel():
    shares = []
    mhd_flow(**GROUPS, progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel(share):
        if 0.2 < share < 1:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        mhd_flow(**GROUPS, progress=cancel)


def test_physical_inputs_are_scaled():
    groups = {
        "hartmann": 2,
        "hall": 1,
        "yield_ratio": 0.1,
        "viscosity_ratio": 0.2,
        "inverse_stokes": 5,
        "particle_loading": 0.5,
    }
    pipe, flow = mhd_pipe(**PIPE, times=[7, 0.3]), mhd_flow(**groups, times=[0.7, 0.03])
    assert pipe.groups == pytest.approx(groups)
    assert (pipe.time_scale, pipe.velocity_scale) == pytest.approx((10, 4))
    assert pipe.seconds.tolist() == [7, 0.3]
    assert pipe.flow.history["q_fluid"] == pytest.approx(flow.history["q_fluid"], rel=0.001)
    assert pipe.flow_rate == pytest.approx(0.8 * 0.01 * flow.q_fluid, rel=1e-4)
    assert pipe.particle_flow_rate == pytest.approx(0.2 * 0.01 * flow.q_particles, rel=1e-4)


@pytest.mark.parametrize(
    ("gradient", "yield_stress", "codes"), [(400, 0, []), (400, 6, []), (400, 11, []), (8000, 2, ["out-of-range"])]
)
def test_a_clean_fluid_without_a_field_is_buckingham_reiners(gradient, yield_stress, codes):
    changes = {"pressure_gradient": gradient, "yield_stress": yield_stress, "magnetic_field": 0, "particle_fraction": 0}
    pipe = mhd_pipe(**PIPE | changes, times=[])
    wall_stress = gradient * 0.1 / 4
    x = min(yield_stress / wall_stress, 1)
    velocity = wall_stress * 0.1 / (8 * 0.25) * (3 - 4 * x + x**4) / 3
    assert pipe.flow_rate == pytest.approx(velocity * math.pi * 0.05**2, rel=1e-4)
    assert pipe.reynolds == pytest.approx(8 * 1000 * velocity**2 / wall_stress, rel=1e-4)
    assert [notice.code for notice in pipe.warnings] == codes


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("diameter", 0),
        ("diameter", 1e200),
        ("yield_stress", -1),
        ("hall", math.nan),
        ("magnetic_field", 1e5),
        ("particle_fraction", 1),
        ("particle_fraction", 0.9999),
        ("particle_viscosity", 1e5),
        ("relaxation_time", 1e-9),
    ],
)
def test_refusals_name_the_physical_field(field, value):
    with pytest.raises(InputError) as refusal:
        pipe_groups(**PIPE | {field: value})
    assert refusal.value.field == field
