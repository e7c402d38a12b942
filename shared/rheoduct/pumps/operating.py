"""Any pump on a line: its operating point, its suction side, and whether it can start the line."""

from collections.abc import Iterator

import numpy as np

from rheoduct.arrays import Values
from rheoduct.findings import Finding
from rheoduct.line.line import Line
from rheoduct.line.operation import Operation, velocity_head_findings
from rheoduct.pumps.centrifugal import Pump, Running
from rheoduct.pumps.centrifugal_point import centrifugal_point
from rheoduct.pumps.displacement import DisplacementPump
from rheoduct.pumps.displacement_point import displacement_point
from rheoduct.pumps.suction import check_suction

AnyPump = Pump | DisplacementPump


def with_pump(line: Line, pump: AnyPump, inlet_pressure: Values | None = None) -> tuple[Operation, Running | None]:
    """The operation, and a centrifugal pump's curve as it runs. `inlet_pressure` is that on the supply."""
    line, running = line.pumped(pump.position, inlet_pressure), None
    if isinstance(pump, Pump):
        solved, running = centrifugal_point(line, pump)
        most, required = running.greatest_head * line.weight, running.npsh_required(solved.values["flow_rate"])
        at_rest = running.head(0.0)[0] * line.weight
    else:
        solved, most = displacement_point(line, pump)
        at_rest = most
        required = np.nan if pump.npsh_required is None else pump.npsh_required
    check_suction(solved, pump, required)
    solved.findings += _starting_findings(solved, most, at_rest)
    solved.findings += velocity_head_findings(line, solved.losses, 0.0, 0.02)
    if pump.duty_flow_rate is not None and pump.max_speed is not None:
        values = solved.values
        solved.findings.append(
            Finding(
                "out-of-range",
                values["required_speed"] > pump.max_speed,
                "The duty needs {:.5g speed in rpm}. "
                "At its greatest speed, {:.5g speed in rpm}, the pump gives {:.4g flow_rate}.",
                (values["required_speed"], pump.max_speed, values["flow_rate"]),
            )
        )
    if inlet_pressure is not None and line.ends.outlet_pressure is None:
        message = "No outlet_pressure is given, so the outlet is taken to be open to the atmosphere."
        solved.findings.append(Finding("approximate", True, message))
    if inlet_pressure is None:
        message = (
            "No inlet_pressure is given, so the supply is taken to be at the outlet's {:.5g gauge_pressure} gauge, as "
            "in a loop. If the pump draws from an open tank, give inlet_pressure as 0."
        )
        solved.findings.append(Finding("approximate", line.ends.outlet != 0, message, (line.ends.outlet,)))
    return solved, running


def _starting_findings(solved: Operation, most: Values, at_rest: Values) -> Iterator[Finding]:
    """Whether a rise of at most `most` Pa can fill the line, and one of `at_rest` restart it once it has gelled."""
    line, values = solved.line, solved.values
    moving, priming = values["flow_rate"] > 0, values["priming_pressure"] - line.ends.supply
    yield Finding(
        "out-of-range" if line.ends.are_known else "approximate",
        moving & (priming > most),
        "The pump cannot fill the line: to push the fluid over its summit takes {:.5g pressure_difference}, and the "
        "pump gives at most {:.5g pressure_difference}. These figures hold only once something else has filled the "
        "siphon.",
        (priming, most),
    )
    yield Finding(
        "out-of-range",
        moving & (values["restart_pressure"] > at_rest) & (line.fluid.restart_stress > line.fluid.stress_at_rest),
        "The pump cannot restart the line once the fluid has gelled: "
        "that takes {:.5g pressure_difference}, and the pump gives at most {:.5g pressure_difference} from rest.",
        (values["restart_pressure"], at_rest),
    )
