"""Whether a fluid's solids stay in suspension. Our friction is that of a uniform fluid, and these say when it is not.

With s the grains' density over the fluid's, the bore D in m and the grain d in mm, the deposition velocity is

    V = 8.8 (0.4 |s − 1|/0.66)^0.55 D^0.7 d^1.75/(d² + 0.11 D^0.7)       Wilson's nomogram
    but at most (0.018/f)^0.13 √(2gD |s − 1|)                            Wilson's limit for a sheared bed
    and at least 9 (gν |s − 1|)^0.37 (D/ν)^0.11                          Thomas, for grains within the viscous sublayer

Darcy's f and the viscosity at the wall ν are those of the flow at V. All three are for turbulent flow in a level pipe.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rheoduct.arrays import Flags, Values, anywhere, choose, shape_of, spread
from rheoduct.checks import refuse_where
from rheoduct.duct.friction import Friction, transition_velocity
from rheoduct.duct.laminar import Laminar
from rheoduct.duct.notices import wall_shear_rate
from rheoduct.findings import Finding
from rheoduct.rheology import Fluid, Solids
from rheoduct.roots import invert, with_slope
from rheoduct.units import GRAVITY
from rheoduct.wording import Words, say

_HOLDING = (0.048, 0.088)
"""τy/(g d Δρ) above which a sphere stays put: by theory (Beris and others, 1985), and in the worst measurement."""
_AT_REST = np.array(["settle", "marginal", "held"], object)
_NEWTON = 1.74
"""No sphere sinks faster than this times √(g d |s − 1|), which is its speed at a drag coefficient of 0.44."""
JAMMING = 1 / 3
"""The share of the bore above which grains can bridge it."""


def require_passage(solids: Solids | None, bore: Values) -> None:
    if solids:
        template = "Must be less than the bore, {:.4g diameter}. A bare number is in m."
        refuse_where(solids.size >= bore, "fluid.solids.size", template, bore)


def _still_laminar(onset: float) -> Words:
    fault = "The deposition velocity is no safe limit here: at that velocity this fluid is still laminar."
    advice = " Eddies lift the solids only above the transition velocity, {:.3g velocity}." if onset else ""
    return say(fault + advice, onset)


class Settling(NamedTuple):
    """A fluid with solids in a pipe. `applies` is where the flow at the deposition `velocity` is turbulent.

    Where it is not, `onset` is the velocity at which turbulence starts, or NaN if it never does.
    """

    fluid: Fluid
    solids: Solids
    bore: Values
    velocity: Values
    applies: Flags
    onset: Values

    @classmethod
    def of(cls, fluid: Fluid, solids: Solids, bore: Values, roughness: Values) -> "Settling":
        friction = Friction.of(Laminar(fluid, bore, 0.25, 0.75, 1.0), roughness)
        excess, grain = np.abs(solids.density / fluid.density - 1), 1000 * solids.size
        neutral, excess = excess == 0, excess + (excess == 0)
        nomogram = 8.8 * (0.4 * excess / 0.66) ** 0.55 * bore**0.7 * grain**1.75 / (grain**2 + 0.11 * bore**0.7)
        durand = np.sqrt(2 * GRAVITY * bore * excess)

        def lead(x: Values) -> Values:
            """ln of a velocity over the deposition velocity that its own f and ν give."""
            state = friction.at_velocity(np.exp(x))
            darcy = 8 * state.wall_stress / (fluid.density * state.velocity**2)
            viscosity = state.wall_stress / (fluid.density * wall_shear_rate(fluid, state))
            thomas = 9 * (GRAVITY * viscosity * excess) ** 0.37 * (bore / viscosity) ** 0.11
            return x - np.log(np.maximum(np.minimum(nomogram, (0.018 / darcy) ** 0.13 * durand), thomas))  # type: ignore[no-any-return]

        start = spread(np.log(durand), shape_of(friction, solids))
        velocity = np.exp(invert(with_slope(lead), 0 * start, start))
        applies = friction.at_velocity(velocity).is_turbulent | neutral
        onset = transition_velocity(friction) if anywhere(np.logical_not(applies)) else np.nan
        return cls(fluid, solids, bore, choose(neutral, 0.0, velocity), applies, onset)

    @property
    def _weight(self) -> Values:
        """g d Δρ, in Pa."""
        weight: Values = GRAVITY * self.solids.size * np.abs(self.solids.density - self.fluid.density)
        return weight

    @property
    def is_held(self) -> Flags:
        return self.fluid.stress_at_rest >= _HOLDING[1] * self._weight

    @property
    def at_rest(self) -> dict[str, Any]:
        """The results that do not depend on the pipe."""
        verdict = np.add(self.fluid.stress_at_rest >= _HOLDING[0] * self._weight, self.is_held, dtype=int)
        return {"solids_at_rest": _AT_REST[verdict], "holding_yield_stress": _HOLDING[1] * self._weight}

    def findings(self, speed: Values, *, turbulent: Flags, is_round: Flags, lying: Flags = True) -> Iterator[Finding]:
        """Of a flow at this `speed`, which is not negative. Only a `lying` pipe, not an upright one, holds a bed."""
        moving, loose, bed = speed > 0, np.logical_not(self.is_held), lying & (self._weight > 0)
        yield Finding(
            "approximate",
            True,
            "Friction is that of a uniform fluid: the solids are only checked for settling, and add nothing to it. "
            "Published laws for the deposition velocity differ by 40%.",
        )
        yield Finding(
            "settling",
            bed & turbulent & (speed < self.velocity),
            "The velocity of {1:.3g velocity} is below the deposition velocity of {0:.3g velocity}. A bed forms, the "
            "pressure drop is higher than these figures, and the pipe may block. Use a smaller bore or more flow.",
            (self.velocity, speed),
        )
        yield Finding(
            "settling",
            bed & moving & np.logical_not(turbulent),
            "The flow is laminar, so no eddies lift the solids. Where the fluid is sheared they can settle, even if "
            "its yield stress holds them at rest. The longer the line, the more that matters.",
        )
        stress = (_HOLDING[1] * self._weight, self.fluid.stress_at_rest)
        unheld = (
            "To be sure of holding the solids at rest takes a yield stress of {:.3g shear_stress}, and the fluid has "
            "{:.3g shear_stress}. Expect them to settle out when the flow stops. A restart then takes more than for a "
            "uniform fluid."
        )
        yield Finding("settling", loose & np.logical_not(moving), unheld, stress)
        yield Finding("approximate", loose & moving, unheld, stress)
        yield Finding("approximate", bed & np.logical_not(self.applies), _still_laminar, (np.nan_to_num(self.onset),))
        for where, reason in (
            (np.logical_not(is_round), "round pipes, and this section is taken as a pipe of its hydraulic diameter"),
            (self.solids.density < self.fluid.density, "grains that sink, and these rise to the top of the pipe"),
        ):
            message = f"The deposition velocity is only a rough guide here. Its laws are for {reason}."
            yield Finding("approximate", bed & where, message)
        share = self.solids.size / self.bore
        template = "The solids are {:.0%} of the bore, and can jam it. Check their size: a bare number is in m."
        yield Finding("implausible", share > JAMMING, template, (share,))

    def riser_finding(self, climbing: Values) -> Finding:
        """`climbing` is the upward velocity in an upright pipe, and zero in any other."""
        sinking = _NEWTON * np.sqrt(self._weight / self.fluid.density)
        against = climbing * np.sign(self.solids.density - self.fluid.density)
        return Finding(
            "settling",
            (against > 0) & (against < 2 * sinking) & np.logical_not(self.is_held),
            "The solids may slip back through the fluid at up to {:.3g velocity}, and it moves at only "
            "{:.3g velocity}. They can gather in this upright pipe.",
            (sinking, against),
        )
