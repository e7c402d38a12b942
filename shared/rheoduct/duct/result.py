"""The result of a flow in a duct."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from rheoduct.arrays import Values
from rheoduct.blending import TRANSITION
from rheoduct.duct.friction import State
from rheoduct.outcomes import Notice

if TYPE_CHECKING:
    from rheoduct.fem import SectionFlow

_REGIMES = np.array(["laminar", "transitional", "turbulent"], object)


@dataclass(frozen=True, kw_only=True)
class DuctFlow:
    """Numbers for one operating point, or arrays of its shape for many. A figure that does not exist is NaN.

    In reverse flow the flow rate, the velocities, the gradient and the wall stress are negative.
    `reynolds` (Re′ = 8ρU²/τ_lam), `n_prime` and `k_prime` are always the laminar ones.
    """

    flow_rate: Values
    mean_velocity: Values
    pressure_gradient: Values
    regime: Values
    max_velocity: Values
    wall_stress: Values
    wall_shear_rate: Values
    reynolds: Values
    fanning: Values
    n_prime: Values
    k_prime: Values
    a: float
    b: float
    transition_velocity: float
    error_estimates: dict[str, float]
    warnings: tuple[Notice, ...]
    quick_deviation: Values = np.nan
    """With `fem`: the quick method's figure for what was solved for, over the true one, less 1."""
    unyielded_share: Values = np.nan
    yield_gradient: float = np.nan
    solutions: "tuple[SectionFlow, ...]" = field(default=(), repr=False)
    """With `fem`: the 2-D solution of each operating point."""


def regime_of(state: State) -> Values:
    return _REGIMES[(state.wall_stress > state.laminar_stress) * (1 + (state.reynolds >= TRANSITION[1]))]
