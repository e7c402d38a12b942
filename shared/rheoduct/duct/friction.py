"""Wall stress against mean velocity, from creeping flow to turbulence."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from rheoduct.arrays import Values
from rheoduct.blending import TRANSITION, smoothstep
from rheoduct.duct.laminar import Laminar
from rheoduct.outcomes import require_within
from rheoduct.roots import invert, with_slope
from rheoduct.sections import Section
from rheoduct.turbulence import Law, WilsonThomas

NEW_STEEL = 45e-6
"""The default roughness, in m."""
THICKEST_INDEX = 1.5
"""Above this flow index no turbulent law holds, and the laminar law is used alone."""


class State(NamedTuple):
    """A forward flow. `laminar_rate` and `laminar_stress` are what the wall would have if the flow were laminar."""

    velocity: Values
    laminar_rate: Values
    laminar_stress: Values
    reynolds: Values
    wall_stress: Values


@dataclass(frozen=True)
class Friction:
    """One rule joins laminar and turbulent flow for every fluid. With w the smooth step of Re′ = 8ρU²/τ_lam:

    ln τw = (1 − w) ln τ_lam + w ln max(τ_lam, τ_turb)
    """

    laminar: Laminar
    law: Law | None

    @classmethod
    def of(cls, laminar: Laminar, section: Section, roughness: float, law: type[Law] = WilsonThomas) -> "Friction":
        """In a duct that is not round, the turbulent law takes the laminar-equivalent diameter Dh/(a + b)."""
        require_within(0, np.inf, roughness=roughness)
        numbers = section.shape_numbers
        turbulent = law(laminar.fluid, section.hydraulic_diameter / (numbers.a + numbers.b), roughness)
        return cls(laminar, turbulent if laminar.fluid.high_shear_index <= THICKEST_INDEX else None)

    def at_velocity(self, velocity: Values) -> State:
        return self._state(velocity, self.laminar.wall_rate(velocity))

    def at_wall_stress(self, stress: Values) -> State:
        """`stress` must be above the yield stress."""
        rate, onset = self.laminar.fluid.rate(stress), _transition_rate(self)
        if np.any(beyond := rate > onset):
            curve = with_slope(lambda x: np.log(self._at_rate(np.exp(x)).wall_stress))
            if np.ndim(rate):
                rate[beyond] = np.exp(invert(curve, np.log(stress[beyond]), np.log(onset) + 0.5))
            else:
                rate = np.exp(invert(curve, np.log(stress), np.log(onset) + 0.5))
        return self._at_rate(rate)

    def slope(self, velocity: float) -> float:
        """dτw/dU, by a central difference."""
        below, above = (self.at_velocity(velocity * (1 + side * 1e-5)).wall_stress for side in (-1, 1))
        return float((above - below) / (2e-5 * velocity))

    def _at_rate(self, rate: Values) -> State:
        return self._state(self.laminar.mean_velocity(rate), rate)

    def _state(self, velocity: Values, rate: Values) -> State:
        stress = laminar_stress = self.laminar.stress(rate)
        reynolds = 8 * self.laminar.fluid.density * velocity * velocity / laminar_stress
        fast = reynolds > TRANSITION[0]
        if self.law and isinstance(fast, np.ndarray):
            if fast.any():
                stress = stress.copy()
                stress[fast] *= _gain(self.law, velocity[fast], rate[fast], stress[fast], reynolds[fast])
        elif self.law and fast:
            stress = stress * _gain(self.law, velocity, rate, stress, reynolds)
        return State(velocity, rate, laminar_stress, reynolds, stress)


def _gain(law: Law, velocity: Values, rate: Values, stress: Values, reynolds: Values) -> Values:
    return np.maximum(law.wall_stress(velocity, rate) / stress, 1.0) ** smoothstep(reynolds)


def transition_velocity(friction: Friction) -> float:
    """The lowest mean velocity at which the wall stress exceeds the laminar one. NaN if it never does."""
    rate = _transition_rate(friction)
    return float(friction.laminar.mean_velocity(rate)) if rate > 0 else np.nan


@functools.lru_cache(maxsize=512)
def _transition_rate(friction: Friction) -> float:
    laminar, law = friction.laminar, friction.law
    if law is None:
        return np.nan

    def log_reynolds(x: Values) -> Values:
        rate = np.exp(x)
        return np.log(8 * laminar.fluid.density * laminar.mean_velocity(rate) ** 2 / laminar.stress(rate))

    def lead(x: Values) -> Values:
        rate = np.exp(x)
        return law.lead(laminar.mean_velocity(rate), rate)

    x = invert(with_slope(log_reynolds), np.log(TRANSITION[0]), 5.0)
    if lead(x) < 0:
        scan = x + np.linspace(0, 20, 201)
        ahead = np.flatnonzero(lead(scan) >= 0)
        if not ahead.size:
            return np.nan
        x = brentq(lead, scan[ahead[0] - 1], scan[ahead[0]], xtol=1e-11)
    return float(np.exp(x))
