"""The warnings that go with a flow in a duct."""

from collections.abc import Iterator

import numpy as np

from rheoduct.arrays import Values
from rheoduct.blending import TRANSITION
from rheoduct.duct.friction import THICKEST_INDEX, Friction, State
from rheoduct.outcomes import Notice
from rheoduct.rheology import Fluid
from rheoduct.sections import Section, Slit

_NARROWEST_SLIT = 20
_SIZES = {
    "rectangle": "Its gradient is up to 4% high for n = 0.5, 6% high for n = 0.2, and 4% low for n = 1.5.",
    "ellipse": "In flat ellipses its gradient is up to 7% high for n = 0.2.",
    "annulus": "In a centred annulus it is within about 1%. For n = 0.5 its gradient is 7% high at eccentricity 0.6 "
    "and 16% at 0.95, and the error in flow is twice that.",
}


def method_notices(fluid: Fluid, section: Section, method: str = "kozicki") -> Iterator[Notice]:
    if isinstance(section, Slit) and section.width < _NARROWEST_SLIT * section.gap:
        ratio = section.width / section.gap
        message = f"A slit ignores its side walls, and this one is only {ratio:.3g} gaps wide. Use a rectangle."
        yield Notice("approximate", message)
    if method != "fem" and (error := section.shape_numbers.error) > 1e-3:
        message = f"The section's shape numbers are known only to {error:.1%}. Simplify its outline."
        yield Notice("not-converged", message)
    if method == "fem" or fluid.is_newtonian or section.is_one_dimensional:
        return
    if method == "similar-ellipses":
        size = "Its gradient is an upper bound: 0.3% high at 1:2 with n = 0.5, and about 4% at 1:5 with n = 0.2 or 2."
    else:
        size = _SIZES.get(section.shape, "Its gradient is typically 5 to 10% high for a thinning fluid.")
    if fluid.stress_at_rest:
        size += " The true flow starts at a lower gradient than its 4τy/Dh: 6% lower in a square."
    if section.shape != "calibrated":
        size += " The method fem of duct-flow gives the true laminar solution."
    yield Notice("approximate", f"The {method} method is not exact for this fluid in this section. {size}")


def range_notices(fluid: Fluid, wall_shear_rate: Values) -> Iterator[Notice]:
    """At rest the rate is zero: the stress that holds the fluid is then an extrapolation too."""
    if fluid.shear_rate_range is None or not np.size(wall_shear_rate):
        return
    low, high = fluid.shear_rate_range
    least, most = np.min(wall_shear_rate), np.max(wall_shear_rate)
    if least < low or most > high:
        yield Notice(
            "extrapolated",
            f"The wall shear rate reaches {most if most > high else least:.4g} 1/s, and the fluid was measured from "
            f"{low:.4g} to {high:.4g} 1/s. Outside that range its flow curve is a guess.",
        )


def laminar_only_notices(reynolds: Values, reason: str) -> Iterator[Notice]:
    if np.any(reynolds > TRANSITION[0]):
        yield Notice(
            "out-of-range",
            f"Re′ reaches {np.max(reynolds):.4g}, above {TRANSITION[0]:g}, but these figures are laminar: {reason}. "
            "If the flow is turbulent, its friction is higher.",
        )


def regime_notices(friction: Friction, section: Section, state: State) -> Iterator[Notice]:
    law = friction.law
    if law is None:
        yield from laminar_only_notices(
            state.reynolds, f"no turbulent law holds for a flow index above {THICKEST_INDEX}"
        )
        return
    turbulent = np.asarray(state.wall_stress > state.laminar_stress)
    if not turbulent.any():
        return
    message = f"Turbulent friction comes from the {law.name} correlation."
    if law.fluid.is_newtonian and not law.for_smooth_pipes:
        message = "Turbulent friction comes from Colebrook's correlation, which is good to about 10%."
    elif not law.fluid.is_newtonian:
        message += " Such laws differ by 10 to 25%, and a polymer solution can have far less friction than any of them."
    if (turbulent & (state.reynolds < TRANSITION[1])).any():
        message += " In transition the figure is a blend of two laws, and real flow is unsteady."
    yield Notice("correlation", message)
    objections = list(law.objections(np.asarray(state.wall_stress)[turbulent]))
    if law.for_smooth_pipes and law.roughness:
        objections.append(f"it is for smooth pipes, and ignores the roughness of {law.roughness:g} m")
    if objections:
        yield Notice("out-of-range", f"The {law.name} law is used outside its ground: {'; '.join(objections)}.")
    if section.shape != "circle":
        message = "Turbulent laws are for round pipes. This section is taken as a pipe of diameter Dh/(a + b)."
        yield Notice("approximate", message)
