"""What viscosity does to a centrifugal pump, by ANSI/HI 9.6.7."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rheoduct.arrays import Flags, Values
from rheoduct.findings import Finding

SHEAR_RATE = 1500.0
"""In 1/s. Walker and Goulas found that the apparent viscosity at this rate best explains a slurry pump's losses."""
LAST_NUMBER = 40
"""The B at which the method ends."""
_GROUND = {
    "the viscosity": (0, 3e-3, "kinematic_viscosity in cSt"),
    "the flow at best efficiency": (3 / 3600, 260 / 3600, "flow_rate in m3/h"),
    "the head of a stage": (6, 130, "head"),
    "the number B": (0, LAST_NUMBER, ""),
}


class Derating(NamedTuple):
    """The standard's quantities, in SI. The `flow`, and the `head` of a stage, are at best efficiency on water."""

    kinematic_viscosity: Values
    flow: Values
    head: Values
    number: Values
    flow_factor: Values
    efficiency_factor: Values

    @classmethod
    def of(cls, kinematic_viscosity: Values, best_flow: Values, best_head: Values, speed: Values) -> "Derating":
        """From SI, with the speed in turns a second. In cSt, m, m³/h and rpm, and with no correction for B ≤ 1:

        B = 16.5 ν^0.5 H^0.0625 / (Q^0.375 N^0.25)     C_Q = 2.71^(−0.165 (log₁₀ B)^3.15)     C_η = B^(−0.0547 B^0.69)
        """
        centistokes, flow = 1e6 * kinematic_viscosity, 3600 * best_flow
        number = 16.5 * centistokes**0.5 * best_head**0.0625 / (flow**0.375 * (60 * speed) ** 0.25)
        b = np.maximum(number, 1.0)
        return cls(
            kinematic_viscosity,
            best_flow,
            best_head,
            number,
            2.71 ** (-0.165 * np.log10(b) ** 3.15),
            b ** (-0.0547 * b**0.69),
        )

    def head_factor(self, share_of_best_flow: Values) -> Values:
        """C_H = 1 − (1 − C_Q)(Q_water/Q_best)^0.75. Far out on the curve of a very viscous fluid it is held at zero."""
        return np.maximum(1 - (1 - self.flow_factor) * share_of_best_flow**0.75, 0.0)

    def findings(self, where: Flags = True) -> Iterator[Finding]:
        for value, (name, (low, high, quantity)) in zip(self[:4], _GROUND.items(), strict=True):
            least = f"from {{1:g {quantity}}} " * bool(low)
            yield Finding(
                "out-of-range",
                where & (self.number > 1) & ((value < low) | (value > high)),
                f"The derating is outside its ground: {name} is {{0:.4g {quantity}}}, and ANSI/HI 9.6.7 was tested "
                f"{least}to {{2:g {quantity}}}. Ask the maker for a curve on this fluid.",
                (value, low, high),
            )
