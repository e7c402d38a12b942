"""Attia's tables beside the figures of `mhd_flow`."""

import math

import numpy as np

from rheoduct.mhd import MhdFlow, mhd_flow
from validation.markdown import table

HARTMANN = 0.5
NAMES = ("q_fluid", "q_particles", "c_fluid", "c_particles")
SYMBOLS = ("Q", "Qp", "C", "Cp")
Row = tuple[float, float, float, float]

# (yield ratio, viscosity ratio, Hall parameter): Q, Qp, C, Cp. Table 2 repeats Table 1's first block for B = 0.5.
VISCOUS: dict[tuple[float, float, float], Row] = {
    (0, 0.5, 0): (0.1764, 0.0426, 0.2818, 0.2111),
    (0, 0.5, 1): (0.1779, 0.0430, 0.2834, 0.2129),
    (0, 0.5, 2): (0.1789, 0.0433, 0.2844, 0.2140),
    (0.025, 0.5, 0): (0.1649, 0.0396, 0.2704, 0.1975),
    (0.025, 0.5, 1): (0.1663, 0.0400, 0.2719, 0.1995),
    (0.025, 0.5, 2): (0.1673, 0.0402, 0.2729, 0.2005),
    (0.05, 0.5, 0): (0.1525, 0.0364, 0.2583, 0.1834),
    (0.05, 0.5, 1): (0.1535, 0.0369, 0.2598, 0.1859),
    (0.05, 0.5, 2): (0.1564, 0.0372, 0.2612, 0.1868),
    (0, 1, 0): (0.1640, 0.0226, 0.2702, 0.2231),
    (0, 1, 1): (0.1654, 0.0228, 0.2716, 0.2249),
    (0, 1, 2): (0.1662, 0.0229, 0.2724, 0.2260),
}
# Hall parameter: Q, Qp, C, Cp, for no yield stress and B = 0.
INVISCID: dict[float, Row] = {
    0: (0.3032, 0.2582, 0.4125, 0),
    1: (0.3075, 0.2615, 0.4167, 0),
    2: (0.3101, 0.2635, 0.4193, 0),
}


def _solve(yield_ratio: float, viscosity_ratio: float, hall: float, times: tuple[float, ...] = ()) -> MhdFlow:
    return mhd_flow(
        hartmann=HARTMANN,
        hall=hall,
        yield_ratio=yield_ratio,
        viscosity_ratio=viscosity_ratio,
        times=times,
        tolerance=1e-4,
    )


def _wall_force(row: Row, yield_ratio: float, hall: float) -> float:
    q, _, c, cp = row
    return c + yield_ratio + cp + HARTMANN**2 * q / (2 * math.pi * (1 + hall**2))


def _viscous_table() -> str:
    rows = []
    for (yield_ratio, viscosity_ratio, hall), paper in VISCOUS.items():
        flow = _solve(yield_ratio, viscosity_ratio, hall)
        ours = (flow.q_fluid, flow.q_particles, flow.c_fluid, flow.c_particles)
        cells = [f"{a:.4f} / {b:.5f} ({a / b - 1:+.1%})" for a, b in zip(paper, ours, strict=True)]
        forces = " / ".join(f"{_wall_force(row, yield_ratio, hall):.4f}" for row in (paper, ours))
        rows.append([yield_ratio, viscosity_ratio, hall, *cells, forces])
    return table(["τD", "B", "m", *SYMBOLS, "Force balance"], rows)


def _inviscid_table() -> str:
    rows = []
    for hall, paper in INVISCID.items():
        flow = _solve(0, 0, hall, times=tuple(np.linspace(3, 3.5, 51)))
        history = flow.history
        stopped = np.interp(paper[2], history["c_fluid"], history["time"])
        for name, symbol, printed in zip(NAMES[:3], SYMBOLS, paper, strict=False):
            then = np.interp(stopped, history["time"], history[name])
            ours = [f"{history[name][0]:.5f}", f"{then:.5f} (t = {stopped:.2f})", f"{getattr(flow, name):.5f}"]
            rows.append([hall, symbol, f"{printed:.4f}", *ours])
    return table(["m", "Figure", "Paper, as steady", "Ours at t = 3", "Ours when C matches", "Ours, steady"], rows)


def section() -> str:
    return f"""## Dusty Bingham fluid with Hall effect

This compares [our solver](methods/mhd-flow.md), whose page defines the symbols, with Tables 1 and 2 of Attia. The
paper writes τD for the yield ratio, and has Ha = 0.5, α = 1 and k = 10. A cell gives the paper's figure, ours, and the
paper's excess. The force balance is C + τD + Cp + Ha² Q / (2π(1 + m²)), which is exactly ½ in steady flow.

{_viscous_table()}

- **No yield stress.** The paper's Q and Qp are about 1% high, while its wall gradients agree. The
  equations are then linear, and our figures match their Bessel series (`tests/physics/test_mhd_accuracy.py`). The
  pattern suggests an error in the paper's integration over the section, which it does not describe.
- **With a yield stress.** The paper's equation 9 holds only where the fluid shears, so it has no plug. Its wall
  gradients fall below ours as τD grows, and its force balance falls short of ½, which ours meets. The
  shortfall offsets part of the excess in Q.
- **τD = 0.05.** The printed Q rises more from m = 1 to 2 than from 0 to 1, unlike every other block and unlike the
  damping 1 / (1 + m²). That points to a misprint or to unconverged iterations.

For inviscid particles (B = 0, τD = 0) the paper's rows are not steady: in steady flow such particles move with the
fluid, so Qp = Q. They are the flow shortly after t = 3: at the time when our C equals the paper's, its flow rates
show about the same excess as above.

{_inviscid_table()}
"""
