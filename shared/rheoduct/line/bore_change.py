"""A sudden change of bore, by Hooper's method as the `fluids` package has it."""

import math
from typing import Any

from fluids.fittings import contraction_sharp, diffuser_sharp

from rheoduct.blending import smoothstep

_BLEND = (2100.0, 6000.0)
"""It spans Hooper's jumps at Re = 2500 and 4000. Narrower, a contraction's drop could fall with flow."""


def hooper_coefficient(reynolds: float, upstream_area: float, downstream_area: float, roughness: float) -> float:
    """The loss over the upstream ρU²/2. A section that is not round counts as the circle of its area."""
    upstream, downstream = (math.sqrt(4 * area / math.pi) for area in (upstream_area, downstream_area))

    def coefficient(number: float) -> float:
        options: dict[str, Any] = {"Re": number, "roughness": min(roughness, 0.05 * upstream), "method": "Hooper"}
        if downstream > upstream:
            return float(diffuser_sharp(upstream, downstream, **options))
        return float(contraction_sharp(upstream, downstream, **options) * (upstream / downstream) ** 4)

    weight = smoothstep(reynolds, _BLEND)
    laminar = coefficient(min(reynolds, 2500.0)) if weight < 1 else 0.0
    turbulent = coefficient(max(reynolds, 4000.0)) if weight > 0 else 0.0
    return float((1 - weight) * laminar + weight * turbulent)
