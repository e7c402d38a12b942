"""What a loop's fit warns of."""

from collections.abc import Iterator

import numpy as np

from rheoduct.arrays import Array
from rheoduct.blending import TRANSITION
from rheoduct.duct.drag import VIRK_SCATTER, past_virk
from rheoduct.duct.friction import NEW_STEEL
from rheoduct.fitting.capillary import rabinowitsch_mooney
from rheoduct.fitting.slip import Slip, mooney_slip
from rheoduct.fitting.tubes import Tubes
from rheoduct.loop.points import AGREEMENT, Loop
from rheoduct.loop.search import LONE_SCATTER, Shift, best_shift
from rheoduct.outcomes import InputError, Notice
from rheoduct.rheology import Fluid
from rheoduct.wording import worded

_NOTICEABLE = 0.02
_NOTICEABLE_SHIFT = 0.5
NOT_MEASURED = Notice(
    "approximate",
    "Every point is laminar, so the loop says nothing of drag reduction, and it is taken as 0. To find it, measure "
    f"faster flows, above Re′ = {TRANSITION[1]:g}.",
)
UNCHECKED = Notice(
    "approximate",
    "No point is laminar, so the loop does not check the fluid's constants. The drag reduction takes up their errors.",
)


def rms(residuals: Array) -> float:
    return float(np.sqrt(np.mean(residuals**2)))


def _apart(residual: float) -> str:
    return f"{abs(np.expm1(residual)):.0%} {'above' if residual > 0 else 'below'}"


def of_bores(laminar: Tubes) -> tuple[Slip | None, list[Notice]]:
    """The slip, and a warning, if the bores disagree in laminar flow."""
    try:
        notice = rabinowitsch_mooney(**vars(laminar)).disagreement if np.unique(laminar.diameter).size > 1 else None
    except InputError:
        notice = None
    if notice and (slip := mooney_slip(laminar)):
        effect = "No prediction allows for slip, so a pipe wider than these may need more pressure than is predicted."
        return slip, [worded(notice.code, "{} {} {}", notice, slip.summary, effect)]
    return None, [notice] if notice else []


def of_given_fluid(residuals: Array) -> Iterator[Notice]:
    """`residuals` are those of the laminar points."""
    if not residuals.size:
        yield UNCHECKED
    elif rms(residuals) > AGREEMENT:
        yield Notice(
            "implausible",
            f"The fluid does not fit the loop's laminar points: it misses them by {rms(residuals):.0%}, and on average "
            f"they lie {_apart(residuals.mean())} it. The drag reduction takes up that error too. Check the bores, "
            "the lengths and the temperature, or leave the fluid out and have it fitted.",
        )


def of_shift(loop: Loop, fluid: Fluid, shift: Shift) -> Iterator[Notice]:
    """`loop` holds the points that are not laminar."""
    state, residuals = loop.state(fluid, shift.value), loop.residuals(fluid, shift.value)
    if shift.unbounded < 0 and residuals.mean() > _NOTICEABLE:
        yield Notice(
            "implausible" if residuals.mean() > AGREEMENT else "approximate",
            f"The loop shows no drag reduction: its turbulent friction is {_apart(residuals.mean())} the law's. The "
            f"best ΔB would be negative, about {shift.unbounded:.2g}, and it is held at 0, so a design's friction may "
            "be as much too low. Check the roughness, the bores, that no fitting lies between the taps, and that the "
            "fluid's curve is not too thin at high shear.",
        )
    elif rms(residuals) > AGREEMENT:
        yield Notice("approximate", f"One drag reduction misses the turbulent points by {rms(residuals):.0%}.")
    if shift.is_lower_bound:
        yield Notice(
            "approximate",
            "The points bound the drag reduction only from below: their friction is about that of laminar flow, which "
            f"any larger ΔB gives too. {shift.value:.3g} is the least that fits best. Measure faster flows.",
        )
    elif (np.asarray(state.reynolds) < TRANSITION[1]).all():
        message = f"No point is above Re′ = {TRANSITION[1]:g}, so the drag reduction rests on transitional flow"
        yield Notice("approximate", f"{message}, where the law is only a blend. Measure faster flows.")
    if residuals.size == 1:
        message = f"The drag reduction rests on one point. Its error assumes that this is good to {LONE_SCATTER:.0%}."
        yield Notice("approximate", message)
    means = {size: float(residuals[rows].mean()) for size, rows in loop.tubes.bores()}
    low, high = min(means, key=means.__getitem__), max(means, key=means.__getitem__)
    if means[high] - means[low] > AGREEMENT:
        yield worded(
            "approximate",
            "One drag reduction does not serve every bore: the friction is {} the fit in the {:.4g diameter in mm} "
            "bore, and {} it in the {:.4g diameter in mm} bore. For a design, fit the bore that is nearest to its own.",
            _apart(means[high]),
            high,
            _apart(means[low]),
            low,
        )
    measured = state._replace(wall_stress=loop.tubes.wall_stress)
    if (past := np.asarray(past_virk(fluid, loop.tubes.diameter, measured)) > VIRK_SCATTER).any():
        yield Notice(
            "approximate",
            f"At {past.sum()} of the points the friction is far below Virk's asymptote, the least that polymers are "
            "known to give. Either the fluid is thinner at these shear rates than its curve says, or a bore, a length "
            "or a unit is wrong.",
        )
    if shift.value and (loop.roughness == NEW_STEEL).all():
        smooth = best_shift(Loop(loop.tubes, 0 * loop.roughness, loop.density, loop.kept), fluid).value
        if shift.value - smooth > _NOTICEABLE_SHIFT:
            yield worded(
                "approximate",
                "The loop's roughness is taken as that of new steel, {:g roughness in mm}. If its pipes are smooth, "
                "the drag reduction is only {:.3g}, and a design's friction is too low. Give the roughness.",
                NEW_STEEL,
                smooth,
            )
