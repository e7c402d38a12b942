"""Newtonian values from Shah and London, and the quick method against the true solution."""

import math

import rheoduct as rd
from validation.markdown import table

SHAH_AND_LONDON = [
    ("circle", rd.Circle(1), 16.0),
    ("square", rd.Rectangle(1, 1), 14.227),
    ("rectangle 1:2", rd.Rectangle(2, 1), 15.548),
    ("rectangle 1:4", rd.Rectangle(4, 1), 18.233),
    ("rectangle 1:10", rd.Rectangle(10, 1), 21.169),
    ("ellipse 1:2", rd.Ellipse(2, 1), 16.823),
    ("ellipse 1:10", rd.Ellipse(10, 1), 19.314),
    ("annulus, diameters 1:2", rd.Annulus(2, 1), 23.813),
    ("equilateral triangle", rd.Polygon([(0, 0), (1, 0), (0.5, math.sqrt(0.75))]), 13.333),
]
SHAPES = [
    *((name, section) for name, section, _ in SHAH_AND_LONDON[1:]),
    ("annulus 1:2, eccentricity 0.6", rd.Annulus(2, 1, 0.6)),
    ("annulus 1:2, eccentricity 0.95", rd.Annulus(2, 1, 0.95)),
    ("L of three squares", rd.Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])),
]
INDICES = (0.2, 0.3, 0.5, 0.7, 1.5)


def _newtonian() -> str:
    rows = []
    for name, section, published in SHAH_AND_LONDON:
        oil = rd.Newtonian(density=1, viscosity=1)
        flows = [rd.duct_flow(oil, section, mean_velocity=1, method=m, tolerance=1e-5) for m in ("kozicki", "fem")]
        rows.append([name, f"{published:.3f}", *(f"{f.fanning * section.hydraulic_diameter:.4f}" for f in flows)])
    return table(["section", "Shah and London", "kozicki", "fem"], rows)


def _deviations() -> str:
    fluids: list[rd.Fluid] = [rd.PowerLaw(density=1e-3, consistency=1, flow_index=n) for n in INDICES]
    rows = []
    for name, section in SHAPES:
        # Bingham number τy·Dh/(μp·U) = 20.
        paste = rd.Bingham(density=1e-3, yield_stress=20 / section.hydraulic_diameter, plastic_viscosity=1)
        flows = [rd.duct_flow(fluid, section, mean_velocity=1, method="fem") for fluid in (*fluids, paste)]
        rows.append([name, *(f"{flow.quick_deviation:+.1%}" for flow in flows)])
    return table(["section", *(f"n = {n}" for n in INDICES), "Bingham"], rows)


def section() -> str:
    fluid = rd.PowerLaw(density=1, consistency=1, flow_index=0.653)
    pipe, slit = (rd.duct_flow(fluid, duct, mean_velocity=1).max_velocity for duct in (rd.Circle(1), rd.Slit(1, 99)))
    wide, narrow = (rd.Rectangle(ratio, 1).shape_numbers.b for ratio in (10, 2.5))
    return f"""## Ducts

For a Newtonian fluid in laminar flow, f·Re depends only on the section's shape. Here are our two methods beside the
standard values of Shah and London (1978), as the literature quotes them.

{_newtonian()}

### The quick method against the true solution

The error of the `kozicki` pressure gradient at a given flow, against `fem`. The Bingham column has τy·Dh/(μp·U) = 20.
At a given gradient, the error in flow is about −1/n times as large.

{_deviations()}

### Mahfoud, Benhadid and Lebouché

Their paper (2005) applies the quick method to rectangular ducts. Umax/U is the peak velocity over the mean, and a and b
are the shape numbers.

| figure | paper | ours | why |
|---|---|---|---|
| Umax/U in a pipe, n = 0.653 | 2.2099 | {pipe:.4f} | its Table 1 swaps a and b |
| Umax/U in a slit, n = 0.653 | 1.6050 | {slit:.4f} | the same |
| b of the 10:1 duct | 0.8262 | {wide:.4f} | theirs is measured, ours is the exact series |
| b of the 2.5:1 duct | 0.5109 | {narrow:.4f} | the same |"""
