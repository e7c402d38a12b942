import math

import numpy as np
import pytest

import rheoduct as rd
from rheoduct.fem import newtonian_velocities

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


@pytest.mark.parametrize(
    ("section", "fre"),
    [  # Shah and London's Newtonian values.
        (rd.Rectangle(1, 1), 14.22708),
        (rd.Rectangle(1, 2), 15.54806),
        (rd.Rectangle(8, 1), 20.58464),
        (rd.Ellipse(2, 1), 16.8233),
        (rd.Annulus(2, 1), 23.81254),
        (rd.Polygon([(0, 0), (1, 0), (0.5, math.sqrt(0.75))]), 40 / 3),
        (rd.Polygon([*SQUARE[::-1], SQUARE[-1]]), 14.22708),
    ],
)
def test_newtonian_friction(section, fre):
    assert 16 * (section.shape_numbers.a + section.shape_numbers.b) == pytest.approx(fre, rel=5e-5)


@pytest.mark.parametrize("e", [1e-8, 0.3, 0.99])
def test_a_thin_annulus_is_a_slit_of_varying_gap(e):
    numbers = rd.Annulus(1, 0.999, e).shape_numbers
    assert (numbers.a + numbers.b, numbers.a) == pytest.approx((1.5 / (1 + 1.5 * e * e), 0.5 / (1 + e) ** 2), rel=1e-3)


@pytest.mark.parametrize("section", [rd.Annulus(2, 1, 0.6), rd.Annulus(2, 0.2, 0.9), rd.Rectangle(3, 1)])
def test_the_series_agree_with_finite_elements(section):
    mean, peak, _ = newtonian_velocities(section)
    numbers, scale = section.shape_numbers, section.hydraulic_diameter**2
    assert (scale / 32 / (numbers.a + numbers.b), scale / 64 / numbers.a) == pytest.approx((mean, peak), rel=2e-4)


def test_a_standard_pipe_has_its_schedules_bore():
    assert rd.Circle.standard(2, "40").diameter == pytest.approx(2.067 * 0.0254, rel=1e-3)
    with pytest.raises(rd.InputError, match=r"has no size 2\.2"):
        rd.Circle.standard(2.2, "40")


@pytest.mark.parametrize(
    ("make", "field", "words"),
    [
        (lambda: rd.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "points", "crosses"),
        (lambda: rd.Polygon([(0, 0), (1, 1), (2, 2)]), "points", "no area"),
        (lambda: rd.Polygon(SQUARE, [[(2, 2), (3, 2), (3, 3)]]), "holes.0", "outside"),
        (lambda: rd.Polygon(SQUARE, [[(0.5, 0.5), (3, 0.5), (0.5, 0.8)]]), "holes.0", "crosses"),
        (lambda: rd.Polygon(SQUARE, [[(0.2, 0.2), (0.8, 0.2), (0.5, 0.8)]] * 2), "holes.1", "overlaps"),
        (lambda: rd.Polygon([(math.cos(t), math.sin(t)) for t in np.linspace(0, 6, 1500)]), "points", "at most"),
        (lambda: rd.Annulus(0.1, 0.2), "inner_diameter", "smaller than the outer"),
        (lambda: rd.Calibrated(1, 1, 0.75, 0.25), "b", "swapped"),
    ],
)
def test_bad_geometry_says_which(make, field, words):
    with pytest.raises(rd.InputError, match=words) as refusal:
        make()
    assert refusal.value.field == field


def test_calibration_recovers_a_circle_with_honest_standard_errors():
    rng, speed = np.random.default_rng(2), np.linspace(0.01, 0.1, 12)
    exact = {"pressure_gradient": 32 * 0.05 * speed / 0.04**2, "mean_velocity": speed, "max_velocity": 2 * speed}
    fits = [
        rd.calibrate(
            hydraulic_diameter=0.04, viscosity=0.05, **{k: v * rng.normal(1, 0.01, 12) for k, v in exact.items()}
        )
        for _ in range(400)
    ]
    for name, value in (("a", 0.25), ("b", 0.75)):
        estimates = [getattr(fit, name) for fit in fits]
        assert np.mean(estimates) == pytest.approx(value, rel=1e-3)
        assert np.mean([getattr(fit, f"{name}_stderr") for fit in fits]) == pytest.approx(np.std(estimates), rel=0.12)
