"""The bend correlation at its transition, and turbulent laws against a measured point."""

import math

import rheoduct as rd
from rheoduct.bend import CRITICAL_DEAN
from rheoduct.duct.flow import correlations
from validation.markdown import table

MEASURED_GRADIENT = 11_069.0


def _coefficient(ratio: float, side: float, as_printed: bool = False) -> str:
    speed = side * CRITICAL_DEAN * math.sqrt(ratio)
    unit = rd.Newtonian(density=1, viscosity=1)
    loss = rd.bend_loss(unit, diameter=1, bend_radius=ratio / 2, mean_velocity=speed, as_printed=as_printed)
    return f"{loss.loss_coefficient:.3f}"


def section() -> str:
    bends = [[r, _coefficient(r, 1 - 1e-9), _coefficient(r, 1 + 1e-9, True), _coefficient(r, 1 + 1e-9)] for r in (1, 2)]
    slurry = rd.Bingham(density=1530, yield_stress=3.8, plastic_viscosity=0.00686)
    laws = [
        [row.law, f"{row.pressure_gradient:.0f}", f"{row.pressure_gradient / MEASURED_GRADIENT - 1:+.0%}"]
        for row in correlations(slurry, rd.Circle(0.0206), 3.47, roughness=0)
    ]
    return f"""## Bends

The table gives a [bend's](methods/pipeline.md#bends) loss coefficient just below and just above the transition, by
the formulas of Niezgoda-Żelasko and Żelasko (2010). As printed, the turbulent formula has the constant 15.2. The loss
would then drop tenfold at transition, to far below water's, which contradicts the paper's own text. With 1.52 the two
formulas meet. That correction is our inference.

{table(["D/d", "laminar", "turbulent, as printed", "turbulent, with 1.52"], bends)}

## Turbulent flow

De Nevers gives one measured point for a Bingham slurry, with τy = 3.8 Pa, μp = 6.86 mPa·s and 1530 kg/m³. At 3.47 m/s
in a smooth pipe of 20.6 mm, it lost {MEASURED_GRADIENT:.0f} Pa/m. One point shows how far the laws differ. It does not
validate them.

{table(["law", "Pa/m", "against the measurement"], laws)}"""
