"""The warnings that go with a flow in a duct."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rheoduct.arrays import Flags, Values, anywhere, choose
from rheoduct.blending import TRANSITION
from rheoduct.duct.friction import NEW_STEEL, THICKEST_INDEX, State
from rheoduct.findings import Finding, summarise
from rheoduct.outcomes import OUT_OF_RANGE, Notice
from rheoduct.rheology import Fluid
from rheoduct.sections import Section, Slit
from rheoduct.turbulence import Law
from rheoduct.turbulence.wilson_thomas import FULLY_ROUGH

WATER_VISCOSITY = 1e-3
"""In Pa·s, at 20 °C."""
_PLASTIC = 1.5e-6
"""The roughness of clean plastic pipe, in m."""
_NARROWEST_SLIT = 20
_SIZES = {
    "rectangle": "Its gradient is up to 4% high for n = 0.5, 6% high for n = 0.2, and 4% low for n = 1.5.",
    "ellipse": "In flat ellipses its gradient is up to 7% high for n = 0.2.",
    "annulus": "In a centred annulus it is within about 1%. Far off centre its gradient is 8 to 25% high for n = 0.5, "
    "and up to 50% for a paste in a narrow gap. The error in flow is larger still.",
}


def method_findings(
    fluid: Fluid, section: Section, method: str = "kozicki", *, in_line: bool = False
) -> Iterator[Finding]:
    if isinstance(section, Slit) and section.width < _NARROWEST_SLIT * section.gap:
        template = "A slit ignores its side walls, and this one is only {:.3g} gaps wide. Use a rectangle."
        yield Finding("approximate", True, template, (section.width / section.gap,))
    if method != "fem" and (error := section.shape_numbers.error) > 1e-3:
        template = "The section's shape numbers are known only to {:.1%}. Simplify its outline."
        yield Finding("not-converged", True, template, (error,))
    if method == "fem" or section.is_one_dimensional:
        return

    def words(has_yield_stress: bool) -> str:
        size = _SIZES.get(section.shape, "Its gradient is typically 5 to 10% high for a thinning fluid.")
        if method == "similar-ellipses":
            size = (
                "Its gradient is an upper bound: 0.3% high at 1:2 with n = 0.5, and about 4% at 1:5 with n = 0.2 or 2."
            )
        if has_yield_stress:
            size += " The true flow starts at a lower gradient than its 4τy/Dh: 6% lower in a square."
        if section.shape != "calibrated":
            way = "At one temperature, method: fem on the pipe" if in_line else "The method fem of duct-flow"
            size += f" {way} gives the true laminar solution."
        return f"The {method} method is not exact for this fluid in this section. {size}"

    yield Finding("approximate", np.logical_not(fluid.is_newtonian), words, (fluid.stress_at_rest > 0,))


def wall_shear_rate(fluid: Fluid, state: State) -> Values:
    turbulent = state.is_turbulent
    return (
        choose(turbulent, fluid.rate(state.wall_stress), state.laminar_rate)
        if anywhere(turbulent)
        else state.laminar_rate
    )


def range_findings(fluid: Fluid, rate: Values, where: Flags = True) -> Iterator[Finding]:
    """At rest the rate is zero: the stress that holds the fluid is then an extrapolation too."""
    if fluid.shear_rate_range is not None:
        low, high = fluid.shear_rate_range
        template = (
            "The wall shear rate reaches {1:.4g shear_rate}, and the fluid was measured from {2:.4g shear_rate} to "
            "{3:.4g shear_rate}. Outside that range its flow curve is a guess."
        )
        yield Finding("extrapolated", where & (rate > high), template, (rate, rate, low, high))
        yield Finding("extrapolated", where & (rate < low), template, (-rate, rate, low, high))


def thinner_than_water(fluid: Fluid, state: State, rate: Values) -> Flags:
    """Where the viscosity at a wall is below water's only because a thinning flow curve was carried too far."""
    measured = fluid.shear_rate_range[1] if fluid.shear_rate_range else 0.0
    return (state.wall_stress < WATER_VISCOSITY * rate) & (rate > measured) & (state.n_prime < 0.95)


def wall_findings(fluid: Fluid, state: State, rate: Values, roughness: Values) -> Iterator[Finding]:
    """`rate` is the wall's shear rate, and `roughness` is zero for a law that ignores it."""
    if not anywhere(is_complex := np.logical_not(fluid.is_newtonian) | (fluid.drag_reduction > 0)):
        return
    viscosity = np.divide(state.wall_stress, rate)
    yield Finding(
        "approximate",
        thinner_than_water(fluid, state, rate),
        "The flow curve gives a viscosity at the wall of {1:.2g viscosity in mPa·s}, which is less than water's. "
        "A real fluid thins no further than its liquid, so the friction is likely higher. Measure up to "
        "{2:.2g shear_rate}, or use a model with a viscosity at high shear.",
        (-viscosity, viscosity, rate),
    )
    if anywhere(turbulent := state.is_turbulent & is_complex):
        number = roughness * rate / np.sqrt(state.wall_stress / fluid.density)
        yield Finding(
            "approximate",
            turbulent & (number > FULLY_ROUGH),
            "The wall is fully rough: its roughness is {:.2g} viscous lengths. This friction takes credit for a "
            "thickened sublayer, which such a wall does not have, and no measurement bears that out. The likely band "
            "reaches a Newtonian fluid's friction.",
            (number,),
        )


def range_notices(fluid: Fluid, rate: Values) -> tuple[Notice, ...]:
    return summarise(range_findings(fluid, rate))


def laminar_only_finding(reynolds: Values, reason: str, where: Flags = True) -> Finding:
    template = (
        f"Re′ reaches {{:.4g}}, above {TRANSITION[0]:g}, but these figures are laminar: {reason}. "
        "If the flow is turbulent, its friction is higher."
    )
    return Finding("out-of-range", where & (reynolds > TRANSITION[0]), template, (reynolds,))


def failure_finding(failed: Flags) -> Finding:
    return Finding("not-converged", failed, f"Some points have no figures. {OUT_OF_RANGE}")


def regime_findings(law: Law, state: State, *, is_round: Flags, is_smooth: Flags = False) -> Iterator[Finding]:
    if anywhere(lawless := law.fluid.high_shear_index > THICKEST_INDEX):
        reason = f"no turbulent law holds for a flow index above {THICKEST_INDEX}"
        yield laminar_only_finding(state.reynolds, reason, lawless)
    turbulent = state.is_turbulent
    if not anywhere(turbulent):
        return

    def source(in_transition: bool, is_newtonian: bool, is_reduced: bool) -> str:
        message = f"Turbulent friction comes from the {law.name} correlation."
        if is_reduced:
            message = f"Turbulent friction comes from the {law.name} correlation, with the fluid's drag reduction."
        elif not is_newtonian:
            message += (
                " Such laws differ by 10 to 25%, and a polymer solution can have far less friction than any of them."
            )
        elif not law.for_smooth_pipes:
            message = "Turbulent friction comes from Colebrook's correlation, which is good to about 10%."
        return message + " In transition the figure is a blend of two laws, and real flow is unsteady." * bool(
            in_transition
        )

    yield Finding(
        "correlation",
        turbulent,
        source,
        (state.reynolds < TRANSITION[1], law.fluid.is_newtonian, law.fluid.drag_reduction > 0),
    )
    objections: list[Any] = list(law.objections(state.wall_stress))
    if law.for_smooth_pipes:
        objections.append(
            (law.roughness > 0, "it is for smooth pipes, and ignores the roughness of {:g roughness}", law.roughness)
        )
    for where, template, figure in objections:
        template = f"The {law.name} law is used outside its ground: {template}."
        yield Finding("out-of-range", turbulent & where, template, (figure,))
    for where, template, figure in law.doubts(state.wall_stress):
        yield Finding("approximate", turbulent & where, f"The {law.name} law is stretched: {template}.", (figure,))
    message = (
        "The roughness is that of new steel, {:g roughness in mm}, so the friction is on the high side. "
        "For clean plastic pipe or sanitary tube, give a roughness of about {:g roughness in mm}."
    )
    if anywhere(is_smooth) and not law.for_smooth_pipes:
        yield Finding(
            "approximate", turbulent & is_smooth & (law.roughness == NEW_STEEL), message, (NEW_STEEL, _PLASTIC)
        )
    message = "Turbulent laws are for round pipes. This section is taken as a pipe of diameter Dh/(a + b)."
    yield Finding("approximate", turbulent & np.logical_not(is_round), message)
