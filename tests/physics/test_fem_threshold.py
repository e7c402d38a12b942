"""The gradient at which a fluid with a yield stress starts to move."""

import math

import numpy as np
import pytest

from rheoduct.fem import solve_section
from rheoduct.rheology import Bingham
from rheoduct.sections import Annulus, Circle, Ellipse, Polygon, Rectangle, Slit

PASTE = Bingham(density=1000, yield_stress=1, plastic_viscosity=1)
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
SQUARE_START = 2 + math.sqrt(math.pi)


def start(section):
    return solve_section(PASTE, section, flow_rate=0).pressure_gradient


def oval(count, a, b, shift=0.0):
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([shift + a * np.cos(angles), b * np.sin(angles)]).tolist()


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        (Circle(2), 2),
        (Slit(0.5, 1), 4),
        (Annulus(2, 1), 4),
        (Rectangle(1, 1), SQUARE_START),
        (Polygon(SQUARE), SQUARE_START),
        (Polygon([(0, 0), (4, 0), (0, 3)]), 1 + math.sqrt(math.pi / 6)),  # P/2A + √(π/A), for any triangle.
    ],
)
def test_closed_forms(section, expected):
    assert start(section) == pytest.approx(expected, rel=1e-5)


def test_a_small_hole_is_carried_inside_the_plug():
    """The square's corners are rounded to the radius 1/h, and the hole adds its perimeter and takes its area."""
    hole = [(0.49, 0.49), (0.51, 0.49), (0.51, 0.51), (0.49, 0.51)]
    expected = np.roots([1 - 0.02**2, -4.08, 4 - math.pi]).max()
    assert start(Polygon(SQUARE, [hole])) == pytest.approx(expected, rel=1e-5)


def test_the_wide_room_starts_first_beyond_a_neck():
    neck = [(1, 0.495), (1.2, 0.495), (1.2, 0.2), (1.8, 0.2), (1.8, 0.8), (1.2, 0.8), (1.2, 0.505), (1, 0.505)]
    assert start(Polygon(SQUARE[:2] + neck + SQUARE[2:])) == pytest.approx(SQUARE_START, rel=1e-5)


@pytest.mark.parametrize(
    ("curved", "polygon"),
    [
        (Ellipse(2, 0.6), Polygon(oval(200, 1, 0.3))),
        (Annulus(2, 1, 0.1), Polygon(oval(200, 1, 1), [oval(200, 0.5, 0.5, 0.05)])),
        (Annulus(2, 1, 0.6), Polygon(oval(200, 1, 1), [oval(200, 0.5, 0.5, 0.3)])),
    ],
)
def test_formulas_for_curved_walls_agree_with_the_search_in_polygons(curved, polygon):
    assert start(curved) == pytest.approx(start(polygon), rel=3e-4)


def test_nothing_moves_below_it():
    flow = solve_section(PASTE, Rectangle(1, 1), pressure_gradient=0.99999 * SQUARE_START)
    assert (flow.flow_rate, flow.max_velocity, flow.unyielded_share, flow.warnings) == (0, 0, 1, ())
    assert math.isnan(flow.n_prime)
    assert flow.nodes["unyielded"].all()


def test_the_narrow_side_of_an_annulus_stays_stuck():
    section = Annulus(2, 1, 0.8)
    flow = solve_section(PASTE, section, pressure_gradient=3.8, tolerance=0.01)  # The mean wall stress is below τy.
    narrow = (flow.nodes["y"] < -0.8) & (abs(flow.nodes["x"]) < 0.2)
    assert flow.flow_rate > 0
    assert flow.nodes["unyielded"][narrow].all()
    assert flow.nodes["velocity"][narrow].max() < 1e-4 * flow.max_velocity


def test_a_creeping_flow_needs_little_more_than_the_yield_gradient():
    flow = solve_section(PASTE, Slit(2, 1), flow_rate=1e-16)
    assert abs(flow.pressure_gradient - 1) <= flow.error_estimates["pressure_gradient"] < 1e-3
    assert abs(flow.max_velocity / 5e-17 - 1) <= flow.error_estimates["max_velocity"]
