"""A fluid and its drag reduction, fitted to a pipe loop."""

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

from rheoduct.duct.friction import NEW_STEEL
from rheoduct.fitting import FORMS
from rheoduct.loop.fit import LoopFit, fit_loop
from rheoduct.loop.points import Loop
from rheoduct.loop.search import RESOLUTION
from rheoduct.outcomes import InputError, Notice
from rheoduct_jobs.inputs import fluids, quantities, stored_loops
from rheoduct_jobs.inputs.fields import Choice, Quantity, QuantityOrSeries, Series, Text
from rheoduct_jobs.inputs.schema import Group, Schema
from rheoduct_jobs.inputs.stored_curves import CurveName
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import papers, rivals
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.kinds.parts.plots import COLOURS, Plot, Plotted, scale_axes
from rheoduct_jobs.warning_json import as_notice

_POINTS = (1, 2000)
_MARKERS = "os^Dv<>ph*"
_CONSTANTS = {
    key: Output(label + suffix, unit)
    for name, (label, unit, _) in fluids.PARAMETERS.items()
    for key, suffix in ((name, ""), (f"{name}_stderr", ", standard error"))
}


def _of_pipes(one: Quantity, **options: Any) -> QuantityOrSeries:
    hint = f"One for all points, or one for each. {one.hint}".strip()
    return QuantityOrSeries(one.label, "m", one.within, plausible=one.plausible, length=_POINTS, hint=hint, **options)


def _readings(one: Quantity, label: str, hint: str = "") -> Series:
    one.allow_none = True
    return Series(one, _POINTS, label, hint=hint)


class Measured(Schema):
    diameter = _of_pipes(quantities.bore("Bore"))
    length = _of_pipes(quantities.length("Length between the taps"))
    flow_rate = _readings(quantities.flow_rate((-1e6, 1e6)), "Flow rates")
    pressure_drop = _readings(
        Quantity("Pressure drop", "Pa", quantities.SIGNED), "Pressure drops", "Of friction alone."
    )
    roughness = _of_pipes(quantities.roughness(), default=NEW_STEEL)


class Inputs(Schema):
    one_of = (("loop",), ("flow_curve", "curve?", "curves?", "roughness?"))
    displaces = {"fluid": ("density", "model"), "density": ("fluid",)}  # noqa: RUF012
    checks_presence = True

    loop = Group("Flows and pressure drops", Measured(), optional=True)
    flow_curve = Text("Uploaded file", 36, optional=True, hint="Its id.")
    curve = CurveName("Curve", optional=True, hint="Its name, or its position from 0.")
    curves = Series(
        CurveName("Curves to fit together"),
        (1, 100),
        optional=True,
        hint="In place of curve. By default all, if each has its own bore.",
    )
    roughness = quantities.roughness()
    fluid = fluids.fluid(optional=True, hint="Fit it to the laminar points.")
    density = quantities.density(optional=True, hint="In place of a fluid, to have it fitted.")
    model = Choice("Model to fit", ("auto", *FORMS), optional=True, hint="In place of a fluid. By default, auto.")

    def check(self, data: Json) -> None:
        if "fluid" in data and (extra := data.keys() & {"density", "model"}):
            raise InputError(min(extra), "Leave this out, since the fluid is given. It serves only to have one fitted.")
        if not data.keys() & {"fluid", "density"}:
            raise InputError("density", "Missing. Give it to have the fluid fitted, or else give the fluid.")
        if "flow_curve" in data:
            data.update(stored_loops.points_to_fit(data))
            if (count := len(data["loop"]["flow_rate"])) > _POINTS[1]:
                raise InputError("flow_curve", f"It has {count} points, and {_POINTS[1]} are the most. Average them.")
        try:
            Loop.of(**_arguments(data))
        except InputError as error:
            field = f"loop.{error.field}" if error.field in Measured().fields else error.field
            if "flow_curve" in data and field.startswith("loop."):
                field = "roughness" if error.field == "roughness" else "flow_curve"
            raise InputError(field, error.message) from None

    def doubts(self, data: Json, path: str = "") -> Iterator[Notice]:
        if "flow_curve" in data:  # A cell of a file may be empty.
            known = {name: [cell for cell in cells if cell is not None] for name, cells in data["loop"].items()}
            data = {**data, "loop": known}
        yield from super().doubts(data, path)
        yield from map(as_notice, data.get("file_warnings", ()))


def _arguments(inputs: Json) -> Json:
    return {
        "fluid": fluids.build_fluid(inputs["fluid"]) if "fluid" in inputs else None,
        "density": inputs.get("density"),
        "model": inputs.get("model", "auto"),
        **{name: inputs["loop"][name] for name in stored_loops.COLUMNS},
        "roughness": inputs["loop"].get("roughness", inputs.get("roughness")),
    }


def run(inputs: Json, call: Call) -> Outcome:
    fit = fit_loop(**_arguments(inputs))
    laminar = fit.points["regime"] == "laminar"
    values = {
        "model": fit.fluid.model,
        **fit.fluid.parameters,
        "density": fit.fluid.density,
        "drag_reduction": fit.drag_reduction,
        "drag_reduction_stderr": fit.drag_reduction_stderr,
        "drag_reduction_scatter": fit.drag_reduction_scatter,
        "drag_reduction_is": "not measured" if laminar.all() else "a lower bound" if fit.is_lower_bound else "fitted",
        "rms_log_error": fit.rms_log_error,
        "points": laminar.size,
        "laminar_points": laminar.sum(),
        "points_dropped": fit.points_dropped,
    }
    tables: Json = {"points": fit.points} | ({"slip": dataclasses.asdict(fit.slip)} if fit.slip else {})
    of_fluid = _of_fitted_fluid(fit) if fit.curve_fit else Outcome({})
    findings = [quantities.speed_doubt(fit.points["mean_velocity"])]
    errors = {"drag_reduction": RESOLUTION}
    return Outcome(values | of_fluid.values, tables | of_fluid.tables, errors, fit.warnings, findings=findings)


def _of_fitted_fluid(fit: LoopFit) -> Outcome:
    assert fit.curve_fit is not None
    known, rate = fit.curve_fit.best.uncertainty, fit.curve_fit.shear_rate
    values = {f"{name}_stderr": error for name, error in zip(known.names, known.standard_errors, strict=True)}
    covariance = {
        "first": np.repeat(known.names, len(known.names)),
        "second": np.tile(known.names, len(known.names)),
        "correlation": np.ravel(known.correlation),
    }
    return Outcome(
        {**values, "shear_rate_min": rate.min(), "shear_rate_max": rate.max()},
        {"covariance": covariance, **rivals.tables(fit.curve_fit)},
    )


def _columns(plotted: Plotted, table: str) -> dict[str, Any]:
    return {name: np.array(cells) for name, cells in plotted.result["tables"][table].items()}


def _draw_parity(figure: Any, plotted: Plotted) -> None:
    points, axes = _columns(plotted, "points"), figure.subplots()
    measured, dots = points["pressure_drop"], {"linestyle": "", "marker": "o", "markersize": 5}
    ends = np.array([measured.min() / 1.15, measured.max() * 1.15])
    axes.fill_between(ends, ends / 1.1, ends * 1.1, color=COLOURS[5], alpha=0.15, linewidth=0, label="Within 10%")
    axes.plot(ends, ends, color=COLOURS[5], linewidth=1)
    for regime, colour in (("laminar", 0), ("transitional", 2), ("turbulent", 1)):
        if (own := points["regime"] == regime).any():
            predicted = points["predicted_pressure_drop"][own]
            axes.plot(predicted, measured[own], color=COLOURS[colour], label=regime.capitalize(), **dots)
    if (own := points["unreduced_pressure_drop"] > points["predicted_pressure_drop"]).any():
        hollow = {"color": COLOURS[5], "fillstyle": "none", "label": "With no drag\nreduction"}
        axes.plot(points["unreduced_pressure_drop"][own], measured[own], **hollow, **dots)
    axes.set(xlabel=plotted.axis("predicted_pressure_drop"), ylabel=plotted.axis("pressure_drop"))
    scale_axes(axes, log_x=True, log_y=True)
    figure.legend(loc="outside right center")


def _draw_misses(figure: Any, plotted: Plotted) -> None:
    points, axes = _columns(plotted, "points"), figure.subplots()
    axes.axhline(0, color=COLOURS[5], linewidth=1)
    for place, bore in enumerate(bores := np.unique(points["diameter"])):
        own, style = points["diameter"] == bore, place % len(COLOURS)
        miss = 100 * np.expm1(points["residual"][own])
        axes.plot(points["reynolds"][own], miss, _MARKERS[style], color=COLOURS[style], label=f"{bore:.4g}")
    axes.set(xlabel=plotted.axis("reynolds"), ylabel="Measured above predicted (%)")
    scale_axes(axes, log_x=True)
    if bores.size <= len(COLOURS):
        figure.legend(loc="outside right center", title=plotted.axis("diameter"), title_fontsize=9)


def _draw_slip(figure: Any, plotted: Plotted) -> None:
    slip, axes = _columns(plotted, "slip"), figure.subplots()
    axes.axhline(0, color=COLOURS[5], linewidth=1)
    bars = {"fmt": "o", "color": COLOURS[0], "capsize": 3}
    axes.errorbar(slip["wall_stress"], slip["slip_velocity"], slip["slip_velocity_stderr"], **bars)
    axes.set(xlabel=plotted.axis("wall_stress"), ylabel=plotted.axis("slip_velocity"))


_OF_POINTS = {
    "diameter": Output("Bore", "m"),
    "length": Output("Length", "m"),
    "flow_rate": Output("Flow rate", "m3/s"),
    "regime": Output("Regime", ""),
    "pressure_drop": Output("Measured pressure drop", "Pa"),
    "predicted_pressure_drop": Output("Predicted pressure drop", "Pa"),
    "unreduced_pressure_drop": Output("With no drag reduction", "Pa"),
    "residual": Output("ln(measured / predicted)"),
    "mean_velocity": Output("Mean velocity", "m/s"),
    "wall_stress": Output("Wall stress", "Pa"),
    "reynolds": Output("Reynolds number Re′"),
    "fanning": Output("Measured Fanning friction factor"),
}
_OF_SLIP = {
    "wall_stress": _OF_POINTS["wall_stress"],
    "slip_velocity": Output("Slip velocity", "m/s"),
    "slip_velocity_stderr": Output("Slip velocity, standard error", "m/s"),
    "slip_share": Output("Share of the flow, in the narrowest bore"),
    "bores": Output("Bores"),
}
_OF_COVARIANCE = {"first": Output("Constant", ""), "second": Output("With", ""), "correlation": Output("Correlation")}
_VALUES = {
    "drag_reduction": Output("Drag reduction ΔB"),
    "drag_reduction_stderr": Output("Drag reduction ΔB, standard error", nullable=True),
    "drag_reduction_is": Output("The drag reduction is", ""),
    "rms_log_error": Output("RMS error of ln Δp"),
    "model": Output("Model", ""),
    **_CONSTANTS,
    "drag_reduction_scatter": Output("Error of ΔB, with the constants held", nullable=True),
    "density": Output("Density", "kg/m3"),
    "shear_rate_min": Output("Lowest laminar shear rate", "1/s"),
    "shear_rate_max": Output("Highest laminar shear rate", "1/s"),
    "points": Output("Points fitted"),
    "laminar_points": Output("Laminar points"),
    "points_dropped": Output("Points dropped"),
}

KIND = Kind(
    name="loop-fit",
    title="Fit a pipe loop",
    question="How much does my fluid reduce turbulent drag, by the flows and pressure drops of a pipe loop?",
    method="The points are sorted by their friction factors. The fluid is fitted to the laminar ones, unless it is "
    "given. A shift ΔB of U/u* in the Wilson–Thomas law is fitted to the rest, by a scan and least squares on ln Δp. "
    "Where bores disagree in laminar flow, Mooney's relation gives the slip velocity.",
    references=(
        "Wilson and Thomas's law, Mooney's relation and Virk's asymptote, not checked against the papers themselves",
        papers.VIRK,
    ),
    schema=Inputs(),
    example={
        "loop": {
            "diameter": "25 mm",
            "length": "4 m",
            "flow_rate": [5e-05, 0.0001, 0.0002, 0.00035, 0.0005, 0.002, 0.0025, 0.003, 0.004],
            "pressure_drop": [2830, 3230, 4190, 5070, 5840, 16600, 23300, 32000, 51000],
            "roughness": "0.0015 mm",
        },
        "density": 1005,
    },
    run=run,
    quick=lambda inputs: "fluid" in inputs and len(inputs["loop"]["flow_rate"]) <= 100,
    quick_limit="A loop-fit is quick only if its fluid is given, and it has at most 100 points.",
    outputs=rivals.OUTPUTS | _VALUES | _OF_POINTS | _OF_SLIP | _OF_COVARIANCE,
    values=tuple(_VALUES),
    tables={"points": tuple(_OF_POINTS), "slip": tuple(_OF_SLIP), "covariance": tuple(_OF_COVARIANCE), **rivals.TABLES},
    plots={
        "points": Plot("Measured against predicted", "points", _draw_parity),
        "residuals": Plot("What the fit misses", "points", _draw_misses),
        "slip": Plot("Slip at the wall, with its standard error", "slip", _draw_slip),
    },
)
