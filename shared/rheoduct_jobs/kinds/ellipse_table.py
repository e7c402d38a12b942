"""The friction table of a power-law fluid in ellipses."""

import numpy as np

from rheoduct import ellipse, fem
from rheoduct.outcomes import InputError, Notice, Progress
from rheoduct.rheology import PowerLaw
from rheoduct.sections import Ellipse
from rheoduct.wording import led_by
from rheoduct_jobs.inputs.fields import Flag, Quantity, Series
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import papers
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.kinds.parts.plots import lines

PAPER_ASPECT_RATIOS = [0.999, 0.9, 0.8, 0.75, 0.7, 2 / 3, 0.6, 0.5, 0.4, 1 / 3, 0.3, 0.25, 0.2]
PAPER_ASPECT_RATIOS += [1 / 6, 1 / 7, 1 / 8, 1 / 9, 0.1, 1 / 16, 0.05, 0.001]
PAPER_FLOW_INDICES = [0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 2.0, 3.0, 5.0]
MAX_EXACT_CELLS = 400
_EXACT_TOLERANCE = 5e-4


class Inputs(Schema):
    aspect_ratios = Series(
        Quantity("Aspect ratios", within=ellipse.ASPECT_RATIO_RANGE),
        (1, 200),
        default=PAPER_ASPECT_RATIOS,
        hint="Minor axis over major axis.",
    )
    flow_indices = Series(
        Quantity("Flow indices n", within=ellipse.FLOW_INDEX_RANGE), (1, 100), default=PAPER_FLOW_INDICES
    )
    exact = Flag("Also the true 2-D solution", default=False, hint=f"For at most {MAX_EXACT_CELLS} cells.")

    def check(self, data: Json) -> None:
        if data["exact"]:
            if (cells := len(data["aspect_ratios"]) * len(data["flow_indices"])) > MAX_EXACT_CELLS:
                raise InputError("exact", f"It takes at most {MAX_EXACT_CELLS} cells, not {cells}. Split the table.")
            try:
                fem.check_section(Ellipse(1, min(data["aspect_ratios"])))
            except InputError as error:
                raise InputError("aspect_ratios", error.message) from None


def _add_exact(outcome: Outcome, progress: Progress) -> None:
    table = dict(outcome.tables["friction"])
    cells = list(zip(table["aspect_ratio"].tolist(), table["flow_index"].tolist(), strict=True))
    exact: list[float] = []
    worst, warnings = 0.0, list(outcome.warnings)
    for ratio, n in cells:
        section = Ellipse(1, ratio)
        diameter = float(section.hydraulic_diameter)
        # At 8U/Dh = 1 with K = 1, the wall stress of a round pipe is ((3n + 1)/4n)ⁿ, and its f·Re is 16.
        flow = fem.solve_section(
            PowerLaw(density=1, consistency=1, flow_index=n),
            section,
            flow_rate=float(section.area) * diameter / 8,
            tolerance=_EXACT_TOLERANCE,
            progress=lambda share: progress((len(exact) + share) / len(cells)),
        )
        exact.append(4 * flow.pressure_gradient * diameter / ((3 * n + 1) / (4 * n)) ** n)
        worst = max(worst, flow.error_estimates["pressure_gradient"])
        warnings += [led_by(f"At ratio {ratio:g} and n = {n:g}: ", note) for note in flow.warnings]
    outcome.tables["friction"] = {**table, "fre_exact": exact, "deviation": table["fre"] / exact - 1}
    outcome.error_estimates, outcome.warnings = {**outcome.error_estimates, "fre_exact": worst}, warnings


def run(inputs: Json, call: Call) -> Outcome:
    ratios, indices = np.array(inputs["aspect_ratios"]), np.array(inputs["flow_indices"])
    table = ellipse.friction_table(ratios, indices)
    friction = {
        "aspect_ratio": np.repeat(ratios, len(indices)),
        "flow_index": np.tile(indices, len(ratios)),
        "fre": table.fre.ravel(),
    }
    radii = np.linspace(0, 1, 21)
    profiles = {
        "flow_index": np.repeat(indices, len(radii)),
        "radius_ratio": np.tile(radii, len(indices)),
        "velocity_ratio": ellipse.velocity_ratio(indices[:, None], radii).ravel(),
    }
    warnings = []
    if (ratios != 1).any() and (indices != 1).any():
        warnings.append(
            Notice(
                "approximate",
                "The model takes the lines of equal velocity to be similar ellipses, exact only for n = 1 or a "
                "circle. Elsewhere it is an upper bound: 0.3% high at aspect ratio 0.5 and n = 0.5, and about 4% at "
                "0.2 with n = 0.2 or 2. The input exact gives the true values.",
            )
        )
    outcome = Outcome({}, {"friction": friction, "profiles": profiles}, {"fre": table.error_estimate}, warnings)
    if inputs["exact"]:
        _add_exact(outcome, call.progress)
    return outcome


KIND = Kind(
    name="ellipse-table",
    title="Friction in elliptical ducts",
    question="How does laminar friction of a power-law fluid change as a duct is flattened?",
    method="Similar-ellipses model, by Gauss quadrature with error control; finite elements for the true values.",
    references=(papers.ELLIPSE_PAPER,),
    schema=Inputs(),
    example={"aspect_ratios": [1, 0.5, 0.25, 0.1], "flow_indices": [0.3, 0.5, 1, 2]},
    run=run,
    quick=lambda inputs: not inputs["exact"],
    outputs={
        "aspect_ratio": Output("Aspect ratio"),
        "flow_index": Output("Flow index n"),
        "fre": Output("Fanning f·Re"),
        "fre_exact": Output("True f·Re"),
        "deviation": Output("Model / true − 1"),
        "radius_ratio": Output("Distance from the axis / distance to the wall"),
        "velocity_ratio": Output("Velocity / mean velocity"),
    },
    values=(),
    tables={
        "friction": ("aspect_ratio", "flow_index", "fre", "fre_exact", "deviation"),
        "profiles": ("flow_index", "radius_ratio", "velocity_ratio"),
    },
    plots={
        "friction": lines("Friction", "friction", "aspect_ratio", "fre", "fre_exact", by="flow_index"),
        "profiles": lines("Velocity profiles", "profiles", "radius_ratio", "velocity_ratio", by="flow_index"),
    },
)
