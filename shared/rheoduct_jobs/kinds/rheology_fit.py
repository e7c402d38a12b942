"""A fluid model fitted to a measured flow curve."""

import dataclasses
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from rheoduct.fitting import FORMS, SWEEPS, CurveFit, fit_flow_curve
from rheoduct.fitting.capillary import rabinowitsch_mooney
from rheoduct.fitting.curve_fit import fits_alone
from rheoduct.fitting.points import usable_curves
from rheoduct.fitting.temperatures import misses
from rheoduct.outcomes import InputError, Notice
from rheoduct_jobs.inputs import fluids, quantities, stored_curves
from rheoduct_jobs.inputs.fields import Choice, Flag, Quantity, Series, Text
from rheoduct_jobs.inputs.schema import Group, Schema
from rheoduct_jobs.inputs.stored_curves import CurveName
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import papers, rivals
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.kinds.parts.plots import COLOURS, Plot, Plotted, scale_axes
from rheoduct_jobs.warning_json import as_notice

_POINTS = (1, 20_000)
_OUTPUTS = {name: Output(label, unit) for name, (label, unit, _) in fluids.PARAMETERS.items()} | {
    "activation_energy": Output("Activation energy", "J/mol"),
    "yield_activation_energy": Output("Activation energy of the yield stress", "J/mol"),
}
_CONSTANTS = tuple(key for name in _OUTPUTS for key in (name, f"{name}_stderr"))


def _readings(label: str, unit: str) -> Series:
    reading = Quantity(label, unit, quantities.SIGNED)
    reading.allow_none = True
    return Series(reading, _POINTS, optional=True, hint="A point that is null or not positive is dropped and counted.")


class Capillary(Schema):
    diameter = Series(quantities.bore("Bores"), _POINTS, hint="One for each point, or one for all.")
    length = Series(quantities.length("Lengths"), _POINTS, hint="One for each point, or one for all.")
    flow_rate = Series(quantities.volume_flow("Flow rates", (-1e6, 1e6)), _POINTS)
    pressure_drop = Series(Quantity("Pressure drops", "Pa", quantities.SIGNED), _POINTS)

    def check(self, data: Json) -> None:
        rabinowitsch_mooney(**data)


class Inputs(Schema):
    one_of = (("shear_rate", "shear_stress"), ("flow_curve", "curve?", "other_sweep?", "curves?"), ("capillary",))

    shear_rate = _readings("Shear rates", "1/s")
    shear_stress = _readings("Shear stresses", "Pa")
    flow_curve = Text("Uploaded file", 36, optional=True, hint="Its id.")
    curve = CurveName(
        "Curve", optional=True, hint="Its name, or its position from 0. Needed if the file has several samples."
    )
    other_sweep = CurveName(
        "Other sweep",
        optional=True,
        hint="The curve that holds the same sample's sweep the other way. By default, a neighbour of the same name.",
    )
    curves = Series(
        CurveName("Curves to fit together"),
        (1, 200),
        optional=True,
        hint="In place of curve: one sample at several temperatures. By default all, if that is what the file holds.",
    )
    capillary = Group("Capillary or pipe-loop data", Capillary(), optional=True)
    temperature = quantities.Temperatures(
        "Temperature",
        _POINTS[1],
        optional=True,
        hint="One for all points, one for each point, or one for each of curves. By default, what the file says.",
    )
    model = Choice("Model", ("auto", *FORMS), default="auto", hint="auto ranks them all, and chooses one for design.")
    shear_rate_range = fluids.shear_rate_range("Shear rates to fit", "The lowest and the highest; by default, all.")
    sweep = Choice(
        "Sweep", SWEEPS, optional=True, hint="Which to fit, if the rate goes up and down. By default, all the curve."
    )
    keep_start_up = Flag("Keep start-up points", default=False, hint="Fit a transient at the lowest rates too.")

    def check(self, data: Json) -> None:
        if "flow_curve" in data:
            data.update(stored_curves.points_to_fit(data))
        if "capillary" in data and np.size(data.get("temperature", 0)) > 1:
            raise InputError("temperature", "Tube data are corrected as one curve, so they take one temperature.")
        rate, stress, _ = _points(data)
        try:
            choices = data["model"], data.get("shear_rate_range"), data.get("sweep", "both")
            usable_curves(rate, stress, data.get("temperature"), *choices)
        except InputError as error:
            given = next(names[0] for names in self.one_of[::-1] if names[0] in data)
            raise InputError(given if error.field == "shear_rate" else error.field, error.message) from None

    def doubts(self, data: Json, path: str = "") -> Iterator[Notice]:
        yield from super().doubts(data, path)
        yield from map(as_notice, data.get("file_warnings", ()))


def _points(inputs: Json) -> tuple[Any, Any, tuple[Notice, ...]]:
    if "capillary" in inputs:
        curve = rabinowitsch_mooney(**inputs["capillary"])
        return curve.shear_rate, curve.shear_stress, curve.warnings
    return inputs["shear_rate"], inputs["shear_stress"], ()


def run(inputs: Json, call: Call) -> Outcome:
    rate, stress, notices = _points(inputs)
    fit = fit_flow_curve(
        rate,
        stress,
        temperature=inputs.get("temperature"),
        model=inputs["model"],
        shear_rate_range=inputs.get("shear_rate_range"),
        sweep=inputs.get("sweep", "both"),
        keep_start_up=inputs.get("keep_start_up", False),
        progress=call.progress,
    )
    best = fit.best
    values = {
        "model": best.model,
        **best.fitted,
        **{f"{name}_stderr": error for name, error in zip(best.fitted, best.uncertainty.standard_errors, strict=True)},
        "rms_log_error": best.rms_log_error,
        "shear_rate_min": fit.shear_rate.min(),
        "shear_rate_max": fit.shear_rate.max(),
        "points": fit.shear_rate.size,
        "points_dropped": fit.points_dropped,
    }
    if fit.static_yield_stress:
        values["static_yield_stress"] = fit.static_yield_stress
    if fit.sweep_gap:
        values["sweep_gap"] = fit.sweep_gap.largest
    tables = _tables(fit) | rivals.tables(fit)
    if best.temperature_dependence:
        values["reference_temperature"] = best.temperature_dependence.reference_temperature
    if fit.curves:
        values |= {"lowest_temperature": min(fit.curves), "highest_temperature": max(fit.curves)}
        tables["curve"]["temperature"], tables["temperatures"] = best.temperature, _by_temperature(fit)
    return Outcome(values, tables, {}, [*notices, *fit.warnings])


def _by_temperature(fit: CurveFit) -> Json:
    residuals = [misses(fit.best, temperature) for temperature in fit.curves]
    return {
        "temperature": list(fit.curves),
        "points": [own.size for own in residuals],
        "mean_residual": [own.mean() for own in residuals],
        "rms_log_error": [np.sqrt(np.mean(own**2)) for own in residuals],
        "rms_log_error_alone": [own.rms_log_error for own in fits_alone(fit.curves, fit.best.model).values()],
        "model_alone": [curve.best.model for curve in fit.curves.values()],
    }


def _tables(fit: CurveFit) -> Json:
    best = fit.best
    fluid = best.fluid(1.0).at_temperature(best.temperature) if best.temperature is not None else best.fluid(1.0)
    first, second = zip(*itertools.product(best.fitted, repeat=2), strict=True)
    return {
        "models": {
            "model": [entry.model for entry in fit.ranking],
            "constants": [len(entry.fitted) for entry in fit.ranking],
            "rms_log_error": [entry.rms_log_error for entry in fit.ranking],
            "aicc": [entry.aicc for entry in fit.ranking],
            "aicc_over_best": [entry.aicc - best.aicc for entry in fit.ranking],
            "passed_over": [entry.passed_over for entry in fit.ranking],
        },
        "curve": {
            "shear_rate": fit.shear_rate,
            "shear_stress": fit.shear_stress,
            "fitted_stress": fluid.stress(fit.shear_rate),
            "residual": best.residuals,
        },
        "covariance": {"first": first, "second": second, "correlation": np.ravel(best.uncertainty.correlation)},
    }


def _draw(figure: Any, plotted: Plotted) -> None:
    curve = {name: np.array(column) for name, column in plotted.result["tables"]["curve"].items()}
    rate, model = curve["shear_rate"], plotted.result["values"]["model"]
    levels, groups = np.unique(curve.get("temperature", np.zeros(rate.size)), return_inverse=True)
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 1.2])
    dots = {"linestyle": "", "marker": "o", "markersize": 4, "rasterized": rate.size > 1000}
    bottom.axhline(0, color=COLOURS[5], linewidth=1)
    is_one = levels.size == 1
    for group, level in enumerate(levels):
        own, colour = np.flatnonzero(groups == group), COLOURS[group % len(COLOURS)]
        own = own[np.argsort(rate[own])]
        line = {"color": COLOURS[1], "label": model} if is_one else {"color": colour}
        top.plot(
            rate[own], curve["shear_stress"][own], label="Measured" if is_one else f"{level:.5g}", color=colour, **dots
        )
        top.plot(rate[own], curve["fitted_stress"][own], **line)
        bottom.plot(rate[own], 100 * np.expm1(curve["residual"][own]), color=colour, **dots)
    top.set(ylabel=plotted.axis("shear_stress"))
    if is_one:
        top.legend()
    else:
        title = f"{plotted.axis('temperature')}\nLines: {model}"
        figure.legend(loc="outside right center", title=title, title_fontsize=9, ncols=1 + levels.size // 15)
    bottom.set(xlabel=plotted.axis("shear_rate"), ylabel="Residual (%)")
    scale_axes(top, log_x=True, log_y=True)


KIND = Kind(
    name="rheology-fit",
    title="Fit a flow curve",
    question="Which fluid model, with which constants, describes my rheometer or pipe-loop data?",
    method="Bounded least squares on the logarithm of stress, started from a grid search; models ranked by AICc. "
    "A plateau, or the lack of a yield stress, must show in the data. Curves at several temperatures are fitted "
    "together, with Arrhenius's law.",
    references=(f"The Rabinowitsch–Mooney correction for capillary data, as given by {papers.DUCT_PAPER}",),
    schema=Inputs(),
    example={
        "shear_rate": [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000],
        "shear_stress": [5.6, 6.2, 7.2, 8.6, 10.1, 13.4, 16.6, 21.5, 30.0, 40.1],
    },
    run=run,
    quick=lambda inputs: len(_points(inputs)[0]) <= 2000 and np.unique(np.round(inputs.get("temperature", 0))).size < 9,
    outputs={
        **_OUTPUTS,
        **{
            f"{name}_stderr": dataclasses.replace(out, label=f"{out.label}, standard error")
            for name, out in _OUTPUTS.items()
        },
        "model": Output("Model", ""),
        "static_yield_stress": Output("Static yield stress", "Pa"),
        "reference_temperature": Output("Temperature of these constants", "K"),
        "lowest_temperature": Output("Lowest temperature fitted", "K"),
        "highest_temperature": Output("Highest temperature fitted", "K"),
        "temperature": Output("Temperature", "K"),
        "mean_residual": Output("Mean of ln(measured / fitted)"),
        "rms_log_error_alone": Output("RMS error if fitted alone"),
        "model_alone": Output("Model if fitted alone", ""),
        "sweep_gap": Output("Widest gap, up sweep / down sweep − 1"),
        "rms_log_error": Output("RMS error of ln τ"),
        "shear_rate_min": Output("Lowest shear rate fitted", "1/s"),
        "shear_rate_max": Output("Highest shear rate fitted", "1/s"),
        "points": Output("Points fitted"),
        "points_dropped": Output("Points dropped"),
        "constants": Output("Constants"),
        "aicc": Output("AICc", nullable=True),
        "aicc_over_best": Output("AICc over the best", nullable=True),
        "passed_over": Output("Passed over because", ""),
        **rivals.OUTPUTS,
        "shear_stress": Output("Shear stress", "Pa"),
        "fitted_stress": Output("Fitted stress", "Pa"),
        "residual": Output("ln(measured / fitted)"),
        "first": Output("Constant", ""),
        "second": Output("With", ""),
        "correlation": Output("Correlation"),
    },
    values=(
        "model",
        *_CONSTANTS,
        "reference_temperature",
        "lowest_temperature",
        "highest_temperature",
        "static_yield_stress",
        "sweep_gap",
        "rms_log_error",
        "shear_rate_min",
        "shear_rate_max",
        "points",
        "points_dropped",
    ),
    tables={
        "models": ("model", "constants", "rms_log_error", "aicc", "aicc_over_best", "passed_over"),
        "temperatures": (
            "temperature",
            "points",
            "mean_residual",
            "rms_log_error",
            "rms_log_error_alone",
            "model_alone",
        ),
        "curve": ("temperature", "shear_rate", "shear_stress", "fitted_stress", "residual"),
        "covariance": ("first", "second", "correlation"),
        **rivals.TABLES,
    },
    plots={"curve": Plot("Flow curve and fit", "curve", _draw)},
)
