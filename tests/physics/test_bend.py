import math

import pytest

import rheoduct as rd
from rheoduct.bend import reduce_test

OIL = rd.Bingham(density=1000, yield_stress=0, plastic_viscosity=0.008)


def at(reynolds, radius=0.016, **options):
    return rd.bend_loss(OIL, diameter=0.016, bend_radius=radius, mean_velocity=reynolds / 2000, **options)


@pytest.mark.parametrize(("radius", "before", "printed"), [(0.016, 0.782, 0.075), (0.008, 0.984, 0.095)])
def test_the_branches_meet_with_the_corrected_constant_and_not_as_printed(radius, before, printed):
    critical = 2500 * math.sqrt(radius / 0.008)
    laminar, turbulent = at(0.9999 * critical, radius), at(1.0001 * critical, radius)
    assert (laminar.loss_coefficient, laminar.uncertainty) == (pytest.approx(before, abs=1e-3), 0.14)
    assert (turbulent.loss_coefficient, turbulent.uncertainty) == (pytest.approx(before, rel=0.045), 0.15)
    assert at(1.0001 * critical, radius, as_printed=True).loss_coefficient == pytest.approx(printed, abs=1e-3)
    assert [note.code for note in turbulent.warnings] == ["correlation", "corrected-formula"]


def test_creeping_flow_goes_as_one_over_reynolds_and_warns():
    assert at(2e-9).loss_coefficient == pytest.approx(1e11 * at(200).loss_coefficient)
    assert "out-of-range" in [note.code for note in at(100).warnings]


def test_a_wide_bend_is_sent_to_the_fittings():
    with pytest.raises(rd.InputError, match="elbow-90-long-radius"):
        at(1000, radius=0.024)


def test_a_test_is_reduced_by_its_straight_lengths():
    assert reduce_test(total_pressure_drop=3000, straight_gradient=2000, inlet_length=0.3, outlet_length=0.7) == 1000
    with pytest.raises(rd.InputError, match="2000 Pa"):
        reduce_test(total_pressure_drop=1500, straight_gradient=2000, inlet_length=0.3, outlet_length=0.7)


def test_a_flow_too_small_for_floating_point_fails_with_advice():
    with pytest.raises(rd.SolveError):
        rd.bend_loss(
            rd.Bingham(density=1300, yield_stress=8, plastic_viscosity=0.025),
            diameter=1,
            bend_radius=1,
            mean_velocity=1e-170,
        )
