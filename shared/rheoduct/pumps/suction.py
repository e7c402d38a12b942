"""The suction side of a pump: the NPSH that it has, and what would cure a lack."""

import dataclasses
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rheoduct.arrays import Values, anywhere, choose
from rheoduct.findings import Finding
from rheoduct.line import hills
from rheoduct.line.compiled import Losses
from rheoduct.line.elements import Bend, Element, Fitting, Pipe
from rheoduct.line.line import Line
from rheoduct.line.operation import Operation
from rheoduct.pumps.centrifugal import Pump, apparent_viscosity
from rheoduct.pumps.displacement import DisplacementPump
from rheoduct.rheology import Fluid
from rheoduct.sections import Circle
from rheoduct.sections.series import standard_bores
from rheoduct.wording import Words, say

_THIN_MARGIN = 0.5
"""In m. A judgement: a maker's NPSH is that at which the head has already fallen by 3%."""
_WATERY = 0.005
"""Up to this viscosity, in Pa·s, a figure that was measured on water is taken to hold."""
_BORES = np.array(list(standard_bores("40").values()))


class _Heads(NamedTuple):
    """In m over the vapour pressure: the total head at the pump, and the least static head on the way to it, both in
    the running line and when it restarts."""

    available: Values
    on_the_way: Values
    restarting: Values

    def margin(self, required: Values) -> Values:
        return np.minimum(self.available - np.nan_to_num(required), np.minimum(self.on_the_way, self.restarting))


def _heads(line: Line, losses: Losses, rows: int) -> _Heads:
    """The suction side is the first `rows` steps."""
    points, supply = losses.drop.shape[1:], line.ends.supply
    floors, static = line.floors(points)[: rows + 1], supply - hills.fallen(losses.drop[:rows])
    entering = 0.0 if line.lines.steps[0].type == "entrance" else losses.motion.dynamic[line.lines.geometry.wall[0]]
    total = static[-1] + entering + losses.kinetic[:rows].sum(axis=0)
    gelled = supply - hills.fallen(line.drops_at_rest(line.fluid.restart_stress, points)[:rows])
    over = (total - line.ends.vapour_floor(line.fluid), (static - floors).min(axis=0), (gelled - floors).min(axis=0))
    return _Heads(*(pressure / line.weight for pressure in over))


def check_suction(solved: Operation, pump: Pump | DisplacementPump, required: Values) -> None:
    """Add the suction's figures and warnings, if anything is known of it. `required` is NaN if it is not."""
    line, rows, values, position = solved.line, solved.line.pump_row or 0, solved.values, pump.position
    ends, fluid, has_need = line.ends, line.fluid, anywhere(np.isfinite(required))
    if ends.are_known or position:
        # Where the pump cannot move the line, the profile is what that would take, and not what the pump gives.
        discharge = choose(values["flow_rate"] == 0, np.nan, solved.profile.before[rows])
        values |= {
            "suction_pressure": solved.profile.after[rows - 1] if rows else ends.supply,
            "discharge_pressure": discharge,
        }
    if not (position or has_need or fluid.vapour_pressure is not None or ends.inlet_pressure is not None):
        return
    heads = _heads(line, solved.losses, rows)
    margin, lacking = heads.available - required, -heads.margin(required)
    values |= {"npsh_available": heads.available, "npsh_required": required, "npsh_margin": margin}
    if anywhere(fails := lacking > 1e-9):
        bore = choose(fails, _curing_bore(solved, line.elements[:position], required), np.nan)
        values |= {"suction_level_needed": choose(fails, lacking, np.nan), "suction_bore_needed": bore}
        figures = (lacking, bore, heads.available, required, heads.on_the_way, fluid.restart_stress > 0)
        solved.findings.append(Finding("cavitation", fails, _cavitation, figures))
    of_layout = {
        "that the supply is open to the atmosphere (give inlet_pressure)": not ends.are_known,
        "that no pipe lies before the pump (give its position)": not position,
        "that the fluid comes in at speed, which adds its velocity head (from a tank, start with an entrance)": (
            line.lines.steps[0].type != "entrance"
        ),
    }
    solved.findings += [*margin_findings(margin, pump, fluid), *assumptions(fluid, has_need, of_layout)]


def margin_findings(margin: Values, pump: Pump | DisplacementPump, fluid: Fluid) -> Iterator[Finding]:
    """`margin` is NaN if the pump's need is not known."""
    message = "The NPSH margin is only {:.2g head}. At its listed NPSH a pump already cavitates, so allow more."
    yield Finding("approximate", (margin >= 0) & (margin < _THIN_MARGIN), message, (margin,))
    if isinstance(pump, Pump):
        yield Finding(
            "approximate",
            np.isfinite(margin) & (apparent_viscosity(fluid, pump.shear_rate) > _WATERY),
            "The NPSH required is that for water, with no factor for viscosity. On this fluid the pump needs more.",
        )


def assumptions(fluid: Fluid, has_need: bool, of_layout: Mapping[str, bool]) -> Iterator[Finding]:
    """`of_layout` says, for each thing that may have been assumed of the suction side, whether it was."""
    assumed = {
        **of_layout,
        "that the fluid has no vapour pressure (give vapour_pressure)": fluid.vapour_pressure is None,
        "that the pump needs no NPSH (give npsh_required)": not has_need,
    }
    if taken := [text for text, holds in assumed.items() if holds]:
        yield Finding("approximate", True, f"The suction check assumes {'; and '.join(taken)}.")


def _cavitation(
    lacking: float, bore: float, available: float, required: float, on_the_way: float, is_paste: bool
) -> Words:
    widen = say(", or widen the suction pipe to a bore of {:.4g diameter}", bore) if bore > 0 else ""
    cure = say("raise the supply's level by more than {:.3g head}{}.", lacking, widen)
    fault: str | Words
    if available < 0:
        what = "paste" if is_paste else "fluid"
        fault = f"The pressure on the supply cannot push the {what} into the pump at this flow, so the pump starves."
    elif available < required:
        fault = say("The pump cavitates: it needs {:.3g head} of NPSH, and has {:.3g head}.", required, available)
    elif on_the_way < 0:
        fault = "Before the pump the pressure falls so low that the liquid boils or draws in air."
    else:
        fault = "After a stop, the pressure on the supply cannot push the gelled fluid into the pump."
        return say("{} To cure it, {}", fault, cure)
    return say("{} The flow given will not be reached. To cure it at this flow, {}", fault, cure)


def _curing_bore(solved: Operation, suction: Sequence[Element], required: Values) -> Values:
    """The least bore of schedule 40 that leaves a margin, if every narrower pipe before the pump had it. Or NaN."""
    if not any(isinstance(element, Pipe) for element in suction):
        return math.nan
    bores = _BORES.reshape(-1, *[1] * len(solved.points))

    def widened(element: Element) -> Element:
        if isinstance(element, Pipe) and element.section:
            return dataclasses.replace(element, section=Circle(np.maximum(bores, element.section.hydraulic_diameter)))
        return Fitting("elbow-90-flanged") if isinstance(element, Bend) else dataclasses.replace(element, section=None)

    line = Line.of(solved.line.fluid, [widened(element) for element in suction], solved.line.ends)
    cures = (
        np.asarray(_heads(line, line.losses(solved.values["flow_rate"]), len(line.lines.steps)).margin(required)) >= 0
    )
    return choose(cures.any(axis=0), _BORES[cures.argmax(axis=0)], np.nan)
