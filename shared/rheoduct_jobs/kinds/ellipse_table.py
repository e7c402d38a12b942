"""The friction table of a power-law fluid in ellipses."""

import numpy as np

from rheoduct import ellipse
from rheoduct.outcomes import Notice
from rheoduct_jobs.inputs.fields import Quantity, Series
from rheoduct_jobs.inputs.schema import Json, Schema
from rheoduct_jobs.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.plots import lines

PAPER_ASPECT_RATIOS = [0.999, 0.9, 0.8, 0.75, 0.7, 2 / 3, 0.6, 0.5, 0.4, 1 / 3, 0.3, 0.25, 0.2]
PAPER_ASPECT_RATIOS += [1 / 6, 1 / 7, 1 / 8, 1 / 9, 0.1, 1 / 16, 0.05, 0.001]
PAPER_FLOW_INDICES = [0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 2.0, 3.0, 5.0]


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
                "fre takes the lines of equal velocity to be similar ellipses, which is exact only for n = 1 or a "
                "circle. Elsewhere it is an upper bound: 0.3% high at aspect ratio 0.5 and n = 0.5, and about 4% at "
                "0.2 with n = 0.2 or 2.",
            )
        )
    return Outcome({}, {"friction": friction, "profiles": profiles}, {"fre": table.error_estimate}, warnings)


KIND = Kind(
    name="ellipse-table",
    title="Friction in elliptical ducts",
    question="How does laminar friction of a power-law fluid change as a duct is flattened?",
    method="Similar-ellipses model, by composite Gauss–Legendre quadrature with error control.",
    references=('Maia, Aparecido and Milanez, "Pressure drop for flow of power law fluids inside elliptical ducts"',),
    schema=Inputs(),
    example={"aspect_ratios": [1, 0.5, 0.25, 0.1], "flow_indices": [0.3, 0.5, 1, 2]},
    run=run,
    outputs={
        "aspect_ratio": Output("Aspect ratio"),
        "flow_index": Output("Flow index n"),
        "fre": Output("Fanning f·Re"),
        "radius_ratio": Output("Distance from the axis / distance to the wall"),
        "velocity_ratio": Output("Velocity / mean velocity"),
    },
    values=(),
    tables={
        "friction": ("aspect_ratio", "flow_index", "fre"),
        "profiles": ("flow_index", "radius_ratio", "velocity_ratio"),
    },
    plots={
        "friction": lines("Friction", "friction", "aspect_ratio", "fre", by="flow_index"),
        "profiles": lines("Velocity profiles", "profiles", "radius_ratio", "velocity_ratio", by="flow_index"),
    },
)
