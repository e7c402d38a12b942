"""A duct's shape numbers from measurements."""

from rheoduct.calibration import Calibration, calibrate
from rheoduct.outcomes import Notice
from rheoduct.wording import worded
from rheoduct_jobs.inputs import fluids, quantities, sections
from rheoduct_jobs.inputs.fields import Quantity, Series
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import papers
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.kinds.parts.plots import lines

_POINTS = (1, 5000)
_MEASURED = ("a", "b", "a_stderr", "b_stderr")


class Inputs(Schema):
    hydraulic_diameter = quantities.bore("Hydraulic diameter")
    viscosity = fluids.parameter("viscosity", hint="Of the Newtonian test liquid.")
    density = quantities.density(optional=True, hint="To check that the flow was laminar.")
    pressure_gradient = Series(Quantity("Pressure gradients", "Pa/m"), _POINTS)
    mean_velocity = Series(quantities.velocity("Mean velocities"), _POINTS)
    max_velocity = Series(quantities.velocity("Peak velocities"), _POINTS)
    section = sections.section("Section to compare with", optional=True)

    def check(self, data: Json) -> None:
        _calibrate(data)


def _calibrate(inputs: Json) -> Calibration:
    return calibrate(**{name: value for name, value in inputs.items() if name != "section"})


def run(inputs: Json, call: Call) -> Outcome:
    fit = _calibrate(inputs)
    values, warnings = {name: getattr(fit, name) for name in _MEASURED}, list(fit.warnings)
    if "section" in inputs:
        section = sections.build_section(inputs["section"])
        exact = section.shape_numbers
        values.update(
            a_exact=exact.a, b_exact=exact.b, a_deviation=fit.a / exact.a - 1, b_deviation=fit.b / exact.b - 1
        )
        if abs(section.hydraulic_diameter / inputs["hydraulic_diameter"] - 1) > 0.02:
            message = "The section's hydraulic diameter is {:.4g diameter}, not the one given."
            warnings.append(worded("implausible", message, section.hydraulic_diameter))
        if (worst := max(abs(values["a_deviation"]), abs(values["b_deviation"]))) > 0.05:
            message = (
                f"The measured numbers differ from this section's exact ones by up to {worst:.0%}. Prefer the exact."
            )
            warnings.append(Notice("implausible", message))
    points = {"mean_velocity": inputs["mean_velocity"], "a": fit.a_points, "b": fit.b_points}
    return Outcome(values, {"points": points}, {}, warnings)


KIND = Kind(
    name="duct-calibration",
    title="Calibrate a duct",
    question="What are the shape numbers of a duct that I have tested with a Newtonian liquid?",
    method="The mean over the points of Kozicki's a and b, with standard errors from their scatter.",
    references=(papers.QUICK_METHOD, papers.DUCT_PAPER),
    schema=Inputs(),
    example={
        "hydraulic_diameter": "36.4 mm",
        "viscosity": "50 cP",
        "pressure_gradient": [161, 317, 483, 636],
        "mean_velocity": [0.1, 0.2, 0.3, 0.4],
        "max_velocity": [0.159, 0.322, 0.478, 0.643],
        "section": {"shape": "rectangle", "width": "200 mm", "height": "20 mm"},
    },
    run=run,
    quick=sections.are_quick,
    outputs={
        "a": Output("Shape number a"),
        "b": Output("Shape number b"),
        **{f"{name}_stderr": Output(f"Standard error of {name}", nullable=True) for name in "ab"},
        **{f"{name}_exact": Output(f"Exact {name} of the section") for name in "ab"},
        **{f"{name}_deviation": Output(f"Measured {name} / exact − 1") for name in "ab"},
        "mean_velocity": Output("Mean velocity", "m/s"),
    },
    values=(*_MEASURED, "a_exact", "b_exact", "a_deviation", "b_deviation"),
    tables={"points": ("mean_velocity", "a", "b")},
    plots={
        "points": lines("Shape numbers, point by point", "points", "mean_velocity", "a", "b", y_label="Shape number")
    },
)
