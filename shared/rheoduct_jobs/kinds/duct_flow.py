"""Developed flow of any fluid in any straight duct."""

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from rheoduct import fem
from rheoduct.arrays import Values, choose
from rheoduct.duct.flow import METHODS, Correlation, bare_gradient, correlations, duct_flow, friction_of
from rheoduct.duct.friction import Friction
from rheoduct.duct.laminar import Laminar
from rheoduct.duct.result import DuctFlow
from rheoduct.likely.duct import DuctBand
from rheoduct.outcomes import SolveError
from rheoduct.rheology import Fluid
from rheoduct.sections import Section
from rheoduct.turbulence import LAWS
from rheoduct_jobs.inputs import fluids, quantities, sections
from rheoduct_jobs.inputs.fields import Choice, Quantity
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import bands, likely, papers, solids
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.kinds.parts.plots import COLOURS, Plot, Plotted, lines

_POINT = ("flow_rate", "mean_velocity", "pressure_gradient")
_FIGURES = ("pressure_gradient", "flow_rate", "mean_velocity", "regime", "reynolds", "max_velocity", "wall_stress")
_DETAILS = ("wall_shear_rate", "fanning", "n_prime", "k_prime", "a", "b", "transition_velocity")
_FEM = ("quick_deviation", "unyielded_share", "yield_gradient")
_OF_FRICTION = ("method", "roughness", "turbulence")
_MAIN = {"pressure_gradient": Output("Pressure gradient", "Pa/m"), "flow_rate": Output("Flow rate", "m3/s")}
_BANDS = bands.outputs(_MAIN, *_MAIN)


class Inputs(Schema):
    one_of = tuple((name,) for name in _POINT)

    fluid = fluids.fluid()
    section = sections.section()
    flow_rate = quantities.flow_rate((-1e6, 1e6), optional=True)
    mean_velocity = quantities.velocity(within=(-1e4, 1e4), optional=True)
    pressure_gradient = Quantity("Pressure gradient", "Pa/m", quantities.SIGNED, optional=True)
    method = Choice("Method", METHODS, default="kozicki", hint="kozicki is quick; fem is the true laminar solution.")
    tolerance = Quantity("Relative tolerance", within=fem.TOLERANCE_RANGE, default=0.001, hint="For fem.")
    roughness = quantities.roughness()
    turbulence = Choice("Turbulent law", LAWS, default="wilson-thomas")

    def check(self, data: Json) -> None:
        if data["method"] == "fem":
            fem.check_section(sections.build_section(data["section"]))
        elif data["method"] == "similar-ellipses":
            Laminar.similar_ellipses(fluids.build_fluid(data["fluid"]), sections.build_section(data["section"]))
        if data["turbulence"] != "wilson-thomas":
            LAWS[data["turbulence"]](fluids.build_fluid(data["fluid"]), 1.0, 0.0)
        if "solids" in data["fluid"]:
            fluids.check_passage(data["fluid"], [sections.build_section(data["section"])])


def _bands(inputs: Json, fluid: Fluid, section: Section, flow: DuctFlow) -> Json:
    """The band is found by the quick method. With fem it is carried over as a ratio."""
    if "uncertainty" not in inputs["fluid"]:
        return {}
    options = {name: inputs[name] for name in ("roughness", "turbulence")}

    def gradient(moved: Fluid) -> Values:
        return bare_gradient(moved, section, flow.flow_rate, **options)

    ends, centre = np.array(bands.band(inputs["fluid"], gradient, np.shape(flow.flow_rate))), gradient(fluid)
    shares = ends / choose(centre == 0, 1.0, centre)
    low, high = shares * choose(centre == 0, 1.0, flow.pressure_gradient)
    values = bands.named("pressure_gradient", low, high, ends.any(axis=0))
    if "pressure_gradient" in inputs:
        gradients = np.nan_to_num(shares * choose(flow.flow_rate == 0, flow.pressure_gradient, centre))
        slow, fast = np.asarray(duct_flow(fluid, section, pressure_gradient=gradients, **options).flow_rate)
        values |= bands.named("flow_rate", slow, fast, centre != 0)
    return values


@np.errstate(all="ignore")
def _add_likely(
    outcome: Outcome, call: Call, inputs: Json, friction: Friction, section: Section, flow: DuctFlow
) -> None:
    gradient = flow.pressure_gradient
    scatter = likely.scatter_of(outcome.values, "pressure_gradient", np.abs(gradient), np.copysign(1.0, gradient))
    band = DuctBand(friction, section, flow, likely.evidence(inputs["fluid"], scatter), call.tables)
    if "pressure_gradient" in inputs:
        likely.add(outcome, call, "flow_rate", band.of_flow())
    else:
        likely.add(outcome, call, "pressure_gradient", band.of_gradient())


def run(inputs: Json, call: Call) -> Outcome:
    fluid, section = fluids.build_fluid(inputs["fluid"]), sections.build_section(inputs["section"])
    options = {name: inputs[name] for name in ("method", "tolerance", "roughness", "turbulence")}
    point = {name: inputs[name] for name in _POINT if name in inputs}
    flow = duct_flow(fluid, section, **point, **options, progress=call.progress)
    values = {name: getattr(flow, name) for name in _FIGURES + _DETAILS + (_FEM if flow.solutions else ())}
    values.update({name: getattr(flow, name) for name in solids.OUTPUTS if fluid.solids})
    values.update(area=section.area, hydraulic_diameter=section.hydraulic_diameter)
    values.update(_bands(inputs, fluid, section, flow), pressure_gradient_slope=flow.pressure_gradient_slope)
    findings = [*flow.findings, *[quantities.speed_doubt(flow.mean_velocity)] * ("mean_velocity" not in inputs)]
    outcome = Outcome(values, {}, flow.error_estimates, flow.warnings if flow.solutions else (), findings=findings)
    if call.likely:
        _add_likely(
            outcome, call, inputs, friction_of(fluid, section, *(inputs[name] for name in _OF_FRICTION)), section, flow
        )
    if not call.tables:
        return outcome
    if flow.solutions:
        nodes, triangles = flow.solutions[0].nodes, flow.solutions[0].triangles
        outcome.tables["field"] = {**nodes, "velocity": np.copysign(nodes["velocity"], flow.flow_rate)}
        outcome.tables["mesh"] = dict(zip(("first", "second", "third"), triangles.T, strict=True))
        return outcome
    speeds = np.append(1e-6, np.linspace(0, 2, 41)[1:]) * (abs(flow.mean_velocity) or 0.5)
    with contextlib.suppress(SolveError):  # The operating point stands even if twice its flow is out of reach.
        curve = duct_flow(fluid, section, mean_velocity=speeds, **options)
        if np.isfinite(curve.pressure_gradient).all():
            outcome.tables["curve"] = {name: getattr(curve, name) for name in (*_POINT, "regime")}
    if flow.regime in ("transitional", "turbulent"):
        rows = correlations(
            fluid, section, float(flow.mean_velocity), roughness=inputs["roughness"], method=inputs["method"]
        )
        outcome.tables["correlations"] = dict(zip(Correlation._fields, zip(*rows, strict=True), strict=True))
    return outcome


def _at_once(inputs: Json, paths: Sequence[str]) -> int:
    return 5000 if inputs["method"] == "kozicki" and sections.take_arrays(paths) and "tolerance" not in paths else 1


def _draw_field(figure: Any, plotted: Plotted) -> None:
    field, mesh = (plotted.result["tables"][name] for name in ("field", "mesh"))
    grid = (field["x"], field["y"], np.column_stack(list(mesh.values())))
    axes = figure.subplots()
    axes.grid(False)
    axes.set(xlabel=plotted.axis("x"), ylabel=plotted.axis("y"))
    if 0.08 < np.ptp(field["y"]) / np.ptp(field["x"]) < 12:
        axes.set_aspect("equal")
    axes.locator_params(nbins=5)
    if np.ptp(field["velocity"]):
        figure.colorbar(axes.tricontourf(*grid, field["velocity"], 12, cmap="Blues"), label=plotted.axis("velocity"))
    if any(field["unyielded"]):
        plugs = axes.tricontourf(*grid, field["unyielded"], [0.5, 1.5], colors="none", hatches=["///"])
        plugs.set(hatchcolor=COLOURS[1], edgecolor=COLOURS[1], linewidth=1)
        axes.set_title("Hatched: unyielded", fontsize=9, color=COLOURS[1])


KIND = Kind(
    name="duct-flow",
    title="Flow in a pipe or duct",
    question="What pressure gradient does this flow need in this duct, or what flow does this gradient give?",
    method="Kozicki's two shape numbers, the similar-ellipses model or quadratic finite elements, as chosen; "
    "joined to the chosen turbulent law between Re′ = 2100 and 4000.",
    references=(
        papers.QUICK_METHOD,
        papers.DUCT_PAPER,
        papers.ELLIPSE_PAPER,
        "Wilson and Thomas's turbulent law. It and the next three were not checked against the papers themselves",
        papers.DODGE_METZNER,
        papers.DARBY,
        papers.VIRK,
        *solids.REFERENCES,
    ),
    schema=Inputs(),
    example={
        "fluid": {
            "model": "herschel-bulkley",
            "density": "1140 kg/m3",
            "yield_stress": "25 Pa",
            "consistency": "12 Pa.s^n",
            "flow_index": 0.35,
        },
        "section": {"shape": "rectangle", "width": "80 mm", "height": "40 mm"},
        "flow_rate": "3 m3/h",
    },
    run=run,
    at_once=_at_once,
    quick=lambda inputs: inputs["method"] != "fem" and sections.are_quick(inputs),
    outputs={
        **_MAIN,
        **_BANDS,
        **likely.outputs(_MAIN, *_MAIN),
        **solids.OUTPUTS,
        "mean_velocity": Output("Mean velocity", "m/s"),
        "regime": Output("Regime", ""),
        "reynolds": Output("Reynolds number Re′"),
        "max_velocity": Output("Peak velocity", "m/s", nullable=True),
        "wall_stress": Output("Mean wall stress", "Pa"),
        "wall_shear_rate": Output("Wall shear rate", "1/s"),
        "fanning": Output("Fanning friction factor", nullable=True),
        "n_prime": Output("Local flow index n′", nullable=True),
        "k_prime": Output("Local consistency K′", "Pa.s^n", nullable=True),
        "a": Output("Shape number a"),
        "b": Output("Shape number b"),
        "transition_velocity": Output("Transition velocity", "m/s", nullable=True),
        "area": Output("Area", "m2"),
        "hydraulic_diameter": Output("Hydraulic diameter", "m"),
        "quick_deviation": Output("Quick method / true solution − 1", nullable=True),
        "unyielded_share": Output("Unyielded share of the area"),
        "yield_gradient": Output("Gradient that starts the flow", "Pa/m"),
        "pressure_gradient_slope": Output("Slope of gradient with flow", "Pa.s/m4", nullable=True),
        "law": Output("Law", ""),
        "note": Output("Note", ""),
        "x": Output("x", "m"),
        "y": Output("y", "m"),
        "velocity": Output("Velocity", "m/s"),
        "unyielded": Output("Unyielded"),
        **{name: Output(f"{name.capitalize()} node") for name in ("first", "second", "third")},
    },
    values=(
        *_FIGURES,
        *likely.names(*_MAIN),
        *_BANDS,
        *solids.OUTPUTS,
        *_FEM,
        *_DETAILS,
        "area",
        "hydraulic_diameter",
        "pressure_gradient_slope",
    ),
    tables={
        likely.TABLE: likely.columns(*_MAIN),
        "correlations": Correlation._fields,
        "curve": (*_POINT, "regime"),
        "field": ("x", "y", "velocity", "unyielded"),
        "mesh": ("first", "second", "third"),
    },
    plots={
        likely.TABLE: likely.PLOT,
        "curve": lines("Gradient against flow", "curve", "flow_rate", "pressure_gradient", mark=True),
        "field": Plot("Velocity field", "field", _draw_field),
    },
)
