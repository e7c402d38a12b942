import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import hyp2f1

import rheoduct as rd
from rheoduct.ellipse import friction_table, velocity_ratio
from rheoduct.outcomes import InputError


def hypergeometric_fre(r, n):
    perimeter = 2 * math.pi * hyp2f1(0.5, -0.5, 1, 1 - r * r)
    return 16 * hyp2f1(-(n + 1) / 2, 0.5, 1, -(1 - r * r) / r**2) * (2 * math.pi * r / perimeter) ** (n + 1)


def test_the_table_matches_the_hypergeometric_form_within_its_estimate():
    ratios, indices = [1, 0.999, 0.5, 0.1, 0.01, 0.001], [0.01, 0.1, 0.5, 1, 1.7, 3, 5, 9.5]
    table = friction_table(ratios, indices)
    expected = np.array([[hypergeometric_fre(r, n) for n in indices] for r in ratios])
    reference_error = 1e-12
    assert np.abs(table.fre / expected - 1).max() <= table.error_estimate + reference_error
    assert table.error_estimate < 1e-10


def test_newtonian_values_are_shah_and_londons():
    assert friction_table([0.8, 0.5, 0.25, 0.1], 1).fre[:, 0] == pytest.approx(
        [16.098, 16.823, 18.240, 19.314], abs=6e-4
    )


def test_the_thinnest_ellipse_reaches_its_limit():
    assert friction_table(1e-6, 1).fre[0, 0] == pytest.approx(2 * math.pi**2, rel=1e-9)


@pytest.mark.parametrize("n", [0.2, 1, 3])
def test_the_profile_carries_the_mean_flow(n):
    assert quad(lambda s: 2 * s * velocity_ratio(n, s), 0, 1)[0] == pytest.approx(1)
    assert velocity_ratio(n, 1) == 0


@pytest.mark.parametrize("ratio", [0, 1.1, math.nan])
def test_an_impossible_ellipse_is_refused(ratio):
    with pytest.raises(InputError, match="aspect_ratios"):
        friction_table([0.5, ratio], [1])


@pytest.mark.parametrize("n", [5, 8])
def test_the_true_solution_converges_for_a_strongly_thickening_fluid(n):
    fluid, nearly_round = rd.PowerLaw(density=1e-9, consistency=1, flow_index=n), rd.Ellipse(1, 0.999)
    true, model = (rd.duct_flow(fluid, nearly_round, mean_velocity=1, method=m) for m in ("fem", "similar-ellipses"))
    assert true.warnings == ()
    assert true.pressure_gradient == pytest.approx(model.pressure_gradient, rel=1e-3)
