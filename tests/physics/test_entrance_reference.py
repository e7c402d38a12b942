"""The entrance flow against a finite-volume march that shares no code and no approximation with it."""

from functools import cache

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.linalg import solve_banded
from scipy.optimize import brentq

from rheoduct.entrance import entrance_flow
from rheoduct.entrance.estimates import relative_errors
from rheoduct.entrance.truncation import solve_truncation
from rheoduct.outcomes import no_progress


def finite_volumes(n, cells, steps_per_fold):
    """March the boundary-layer equations on cells crowded at the wall, by BDF2 in ln X.

    A cell's unknowns are its velocity and, on its outer face, the stream function and a parameter s of
    which both shear rate and stress are smooth functions, so the power law is not regularised.
    The pressure comes from the momentum balance. Returns ln x⁺, axis velocity, fRe and K(x⁺).
    """
    thickness = 1e-5
    stretch = np.linspace(1, 0, cells + 1)
    gap = np.expm1(13 * stretch) / np.expm1(13)
    face = ((1 - gap) / (1 + gap)) ** 2
    volume = np.diff(face**2) / 2
    centre = (face[1:] + face[:-1]) / 2
    spacing = np.diff(np.append(centre, 1))
    outer = face[1:]
    p, q = max(1, 1 / n), max(1, n)

    def inner(values):
        return np.append(0, values[:-1])

    u = np.tanh((1 - centre) / thickness)
    u /= 2 * volume @ u
    state = np.array([u, -(np.abs(np.diff(np.append(u, 0)) / spacing) ** (1 / p)), np.cumsum(volume * u)])
    h = 1 / steps_per_fold
    log_x = np.arange(np.log(thickness ** (n + 1) / 100), np.log(12 / n**1.3), h)
    before, gradient, rows = state, 0.0, []
    for x in np.exp(log_x):
        gain, offset = 1.5 / (h * x), (0.5 * before - 2 * state) / (h * x)
        before, state = state, 2 * state - before
        for _ in range(60):
            u, s, stream = state
            u_x, _, stream_x = gain * state + offset
            rate, d_rate = s * np.abs(s) ** (p - 1), p * np.abs(s) ** (p - 1)
            force, d_force = outer * s * np.abs(s) ** (q - 1), outer * q * np.abs(s) ** (q - 1)
            carried = stream_x * rate * spacing / 2
            residual = [
                volume * (u * u_x + gradient) - carried - inner(carried) - force + inner(force),
                np.diff(np.append(u, 0)) - spacing * rate,
                stream - inner(stream) - volume * u,
            ]
            by_s, by_stream = -stream_x * d_rate * spacing / 2, -gain * rate * spacing / 2
            band = np.zeros((6, 3 * cells))
            for equation, unknown, neighbour, entry in [
                (0, 0, 0, volume * (u_x + gain * u)),
                (0, 1, 0, by_s - d_force),
                (0, 1, -1, by_s + d_force),
                (0, 2, 0, by_stream),
                (0, 2, -1, by_stream),
                (1, 0, 0, -1),
                (1, 0, 1, 1),
                (1, 1, 0, -spacing * d_rate),
                (2, 0, 0, -volume),
                (2, 2, 0, 1),
                (2, 2, -1, -1),
            ]:
                band[2 + equation - unknown - 3 * neighbour, unknown::3] = entry
            sides = np.zeros((3 * cells, 2))
            sides[:, 0], sides[0::3, 1] = np.ravel(residual, order="F"), volume
            change, by_gradient = solve_banded((3, 2), band, sides, check_finite=False).T
            push = (stream[-1] - change[-1] - 0.5) / by_gradient[-1]
            change = (change + push * by_gradient).reshape(-1, 3).T
            state, gradient = state - change, gradient + push
            if np.abs(change[0]).max() < 1e-7:
                break
        else:
            raise AssertionError(f"The reference stalled at X = {x:g}.")
        u = state[0]
        rows.append([u[0], np.abs(state[1, -1]) ** q, 4 * volume @ u**2 - 2])
    axis, wall, momentum = np.array(rows).T
    excess = momentum + 4 * CubicSpline(log_x, (wall - wall[-1]) * np.exp(log_x)).antiderivative()(log_x)
    return log_x - (n + 1) * np.log(2), axis, 2 ** (n + 1) * wall, excess


@cache
def reference(n):
    """Each figure as a function of x⁺, with the second-order error of the march extrapolated away."""
    runs = [finite_volumes(n, 150 * k, 8 * k) for k in ((1, 2) if n <= 1 else (2, 4))]
    coarse, fine = (CubicSpline(log_x, np.array(columns), axis=1) for log_x, *columns in runs)

    def figures(x_plus):
        log_x = np.minimum(np.log(x_plus), coarse.x[-1])
        axis, fre, excess = (4 * fine(log_x) - coarse(log_x)) / 3
        return {
            "centreline_ratio": axis,
            "fre": fre,
            "pressure_coefficient": excess + 8 * (2 * (3 * n + 1) / n) ** n * x_plus,
            "excess": excess,
        }

    length = brentq(lambda x: figures(x)["centreline_ratio"] - 0.99 * (3 * n + 1) / (n + 1), 1e-3, 2)
    return lambda x_plus: figures(x_plus) | {"entrance_x_plus": length, "k_infinity": figures(1e3)["excess"]}


def true_errors(n, flow):
    expected = reference(n)(flow.x_plus)
    return {name: np.max(np.abs(getattr(flow, name) / expected[name] - 1)) for name in flow.error_estimates}


def test_the_reference_agrees_with_hornbeck_and_with_developed_flow():
    axis = reference(1.0)(np.array([0.0005, 0.00125, 0.005, 0.0125, 0.05, 0.0625]))["centreline_ratio"]
    assert axis == pytest.approx([1.150, 1.227, 1.433, 1.660, 1.970, 1.986], rel=0.007)
    far = reference(0.5)(100.0)
    assert (far["centreline_ratio"], far["fre"]) == pytest.approx((5 / 3, 2 * 10**0.5), rel=1e-5)


@pytest.mark.parametrize("n", [0.2, 0.5, 0.7, 1.0, 1.5, 2.0])
def test_the_default_run_converges_and_its_estimates_cover_the_true_error(n):
    flow = entrance_flow(n)
    assert flow.warnings == ()
    for name, error in true_errors(n, flow).items():
        assert error <= flow.error_estimates[name] <= 0.005, name


@pytest.mark.parametrize("n", [0.2, 0.5, 0.7, 1.0, 1.5, 2.0])
def test_estimates_cover_the_true_error_at_every_station_resolved_or_not(n):
    x_plus = np.geomspace(1e-7, 10, 120)
    expected = reference(n)(x_plus)
    rungs = [solve_truncation(n, terms, no_progress) for terms in (10, 20, 40, 80)]
    for reported, ladder in [(rungs[0], rungs[1:]), (rungs[2], rungs[:3]), (rungs[3], rungs[1:])]:
        estimates = relative_errors(reported, ladder, x_plus)
        for name, value in reported.figures(x_plus).items():
            assert np.all(np.abs(value / expected[name] - 1) <= estimates[name]), (name, reported.terms)


@pytest.mark.parametrize("terms", [5, 23, 47])
def test_a_fixed_short_series_is_honest_about_its_error(terms):
    flow = entrance_flow(0.5, [0.002, 0.05], terms=terms)
    assert flow.terms == terms
    assert [warning.code for warning in flow.warnings] == ["not-converged"]
    for name, error in true_errors(0.5, flow).items():
        assert error <= flow.error_estimates[name], name


def test_estimates_of_a_converged_run_are_not_idly_large():
    flow = entrance_flow(1.0, [0.01])
    for name in ("k_infinity", "pressure_coefficient"):
        assert flow.error_estimates[name] < 5 * true_errors(1.0, flow)[name]


@pytest.mark.parametrize(("name", "low", "high"), [("k_infinity", 0.7, 1.1), ("fre", 1.3, 2.0)])
def test_convergence_slope(name, low, high):
    history = entrance_flow(1.0, [0.002], terms=200).convergence
    errors = np.abs(history[name] - reference(1.0)(0.002)[name])
    assert low < -np.polyfit(np.log(history["terms"]), np.log(errors), 1)[0] < high
