"""Nusselt numbers against Graetz's problem, and what a bulk temperature makes of the pressure drop."""

import math
from typing import Any

import numpy as np

import rheoduct as rd
from validation.markdown import table

_BORE, _PECLET, _INLET, _HOT = 0.05, 1e3, 300.0, 400.0
_LENGTHS = (1e-4, 1e-3, 1e-2, 0.1)
"""L/(D·Pe)."""
_THERMAL: dict[str, Any] = {"density": 1200.0, "heat_capacity": 3200.0, "thermal_conductivity": 0.5}
_CAPACITY = _THERMAL["density"] * _THERMAL["heat_capacity"]


def _line(fluid: rd.Fluid, section: rd.Section, length: float, wall: rd.Wall, inlet: float) -> rd.Pipeline:
    return rd.Pipeline(fluid, [rd.Pipe(section, length, wall=wall)], inlet_temperature=inlet)


def _nusselt_numbers(fluid: rd.Fluid, velocity: float) -> list[float]:
    """Developed, at one wall temperature and at one flux; and the mean over each of `_LENGTHS`."""

    def solved(reduced_length: float, wall: rd.Wall) -> rd.LineFlow:
        line = _line(fluid, rd.Circle(_BORE), reduced_length * _BORE * _PECLET, wall, _INLET)
        return line.at_flow(velocity * math.pi * _BORE**2 / 4)

    jacket = rd.Wall(temperature=_HOT)
    developed = [solved(0.3, wall).temperature["nusselt"][-1] for wall in (jacket, rd.Wall(heat_flux=1e3))]
    left = [(_HOT - solved(length, jacket).outlet_temperature) / (_HOT - _INLET) for length in _LENGTHS]
    return [*developed, *(-np.log(left) / (4 * np.array(_LENGTHS)))]


def _graetz() -> str:
    velocity = _PECLET * _THERMAL["thermal_conductivity"] / _CAPACITY / _BORE
    # By Buckingham's equation, a plug of half the bore passes 17/48 of the Newtonian flow at that wall stress.
    wall_stress = 8 * velocity / _BORE * 48 / 17
    fluids = {
        "n = 1": (rd.Newtonian(viscosity=1, **_THERMAL), "3.6568 4.3636 33.81 15.38 7.155 4.156"),
        "n = 0.5": (rd.PowerLaw(consistency=1, flow_index=0.5, **_THERMAL), "3.9494 4.7458 36.33 16.50 7.658 4.470"),
        "Bingham, τy/τw = 0.5": (
            rd.Bingham(yield_stress=wall_stress / 2, plastic_viscosity=1, **_THERMAL),
            "4.2675 5.1358 37.90 17.26 8.072 4.795",
        ),
    }
    rows = []
    for name, (fluid, known) in fluids.items():
        ours = _nusselt_numbers(fluid, velocity)
        worst = max(abs(found / float(text) - 1) for found, text in zip(ours, known.split(), strict=True))
        rows += [[name, "reference", *known.split(), ""], ["", "ours", *(f"{n:#.4g}" for n in ours), f"{worst:.2%}"]]
    means = [f"mean, {length:g}" for length in _LENGTHS]
    return table(["fluid", "", "developed, jacket", "developed, flux", *means, "worst difference"], rows)


def _shortcut() -> tuple[str, float, float]:
    """A section that is only described as round has no profile marched in it, and so takes the bulk temperature."""

    def shift(*energies: float) -> dict[str, Any]:
        return {**_THERMAL, "temperature_dependence": rd.TemperatureDependence(293.15, *energies)}

    syrup = rd.Newtonian(viscosity=10, **shift(50e3))
    sauce = rd.HerschelBulkley(yield_stress=15, consistency=8, flow_index=0.45, **shift(25e3, 8e3))
    paste = rd.HerschelBulkley(yield_stress=400, consistency=150, flow_index=0.45, **shift(25e3, 8e3))
    cold, hot = rd.Wall(temperature=283.15), rd.Wall(temperature=353.15)
    bare, lagged = (
        rd.Wall(ambient_temperature=273.15, insulation=layer)
        for layer in (None, rd.Layer(0.04, material="mineral-wool"))
    )
    cases = [
        ("syrup, jacket at 10 °C", syrup, 80, cold, 0.03, 12, 0.1),
        ("the same, faster", syrup, 80, cold, 0.03, 12, 1),
        ("the same, slower", syrup, 80, cold, 0.03, 12, 0.005),
        ("syrup, jacket at 80 °C", syrup, 20, hot, 0.03, 12, 0.1),
        ("the same, faster", syrup, 20, hot, 0.03, 12, 1),
        ("syrup, bare in air at 0 °C", syrup, 70, bare, 0.05, 200, 0.5),
        ("the same, in 40 mm of wool", syrup, 70, lagged, 0.05, 200, 0.5),
        ("syrup, traced with 500 W/m²", syrup, 20, rd.Wall(heat_flux=500), 0.05, 50, 0.2),
        ("sauce, jacket at 10 °C", sauce, 80, cold, 0.03, 12, 0.1),
        ("sauce, jacket at 80 °C", sauce, 20, hot, 0.03, 12, 0.1),
        ("paste, warmed by its friction", paste, 20, rd.Wall(heat_flux=0), 0.05, 100, 1),
    ]
    rows, ratios = [], []
    for name, fluid, inlet, wall, bore, length, litres in cases:
        true, bulk = (
            _line(fluid, section, length, wall, inlet + 273.15).at_flow(litres / 1000).pressure_drop / 1e5
            for section in (rd.Circle(bore), rd.Calibrated(math.pi * bore**2 / 4, bore, 0.25, 0.75))
        )
        ratios.append(bulk / true)
        rows.append(
            [name, inlet, f"{1000 * bore:g}", length, litres, f"{true:.3g}", f"{bulk:.3g}", f"{bulk / true:.2f}"]
        )
    header = ["line", "inlet, °C", "bore, mm", "length, m", "l/s", "marched, bar", "bulk, bar", "bulk / marched"]
    return table(header, rows), min(ratios), max(ratios)


def section() -> str:
    shortcut, least, most = _shortcut()
    return f"""## Heat

### Nusselt numbers

These are for laminar flow with constant properties, at the default tolerance of 0.5%. *Developed* is the Nusselt number
far down a pipe that has a jacket, or a fixed heat flux. *Mean* is its average over a jacketed pipe, whose length is
given in the heading as L/(D·Pe), where Pe is the Péclet number. The Newtonian references are those for Graetz's problem
in Shah and London (1978). The others are separate numerical solutions of the same problem, and are not published.

{_graetz()}

### The bulk temperature as a shortcut

The usual shortcut takes the flow curve at the bulk temperature, all along the pipe. In laminar flow the layer at the
wall decides the friction, so here the shortcut gives {least:.2f} to {most:.2f} times the pressure drop that is
found by marching the temperature profile. It is too low for a cooled line, where that would undersize the pump.
rheoduct takes it only for sections that are not round.

At 20 °C the syrup has 10 Pa·s, with an activation energy of 50 kJ/mol. The sauce has τy = 15 Pa, K = 8 Pa·sⁿ and n =
0.45, with 25 kJ/mol for K and 8 kJ/mol for τy. The paste is the same with 400 Pa and 150 Pa·sⁿ. All have 1200 kg/m³,
3200 J/(kg·K) and 0.5 W/(m·K).

{shortcut}"""
