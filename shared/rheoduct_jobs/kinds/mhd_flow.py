"""Start-up of a dusty Bingham fluid in a pipe, under a magnetic field."""

from typing import Any

from marshmallow import ValidationError

from rheoduct import mhd
from rheoduct.outcomes import require_within
from rheoduct_jobs.inputs import fluids, quantities
from rheoduct_jobs.inputs.fields import Quantity, Series
from rheoduct_jobs.inputs.quantities import NOT_NEGATIVE
from rheoduct_jobs.inputs.schema import Group, Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import papers
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.kinds.parts.plots import lines

_GROUPS = {
    "hartmann": "Hartmann number Ha",
    "hall": "Hall parameter m",
    "yield_ratio": "Yield ratio τy/(G·a)",
    "viscosity_ratio": "Viscosity ratio B",
    "inverse_stokes": "Inverse Stokes number α",
    "particle_loading": "Particle loading k",
}
_STEADY = ("q_fluid", "q_particles", "c_fluid", "c_particles", "plug_radius_ratio")


def _group(name: str, **options: Any) -> Quantity:
    return Quantity(_GROUPS[name], within=mhd.RANGES[name], **{"optional": True, **options})


class Physical(Schema):
    diameter = quantities.bore()
    pressure_gradient = Quantity("Pressure gradient", "Pa/m")
    density = quantities.density()
    plastic_viscosity = fluids.parameter("plastic_viscosity")
    yield_stress = fluids.parameter("yield_stress")
    conductivity = Quantity("Electrical conductivity", "S/m", NOT_NEGATIVE)
    magnetic_field = Quantity("Magnetic field", "T", NOT_NEGATIVE, plausible=(0, 50))
    hall = _group("hall", optional=False)
    particle_density = quantities.density("Particle density")
    particle_fraction = Quantity("Particle volume fraction", within=(0, 0.99))
    particle_viscosity = Quantity("Particle-phase viscosity", "Pa.s", NOT_NEGATIVE)
    relaxation_time = Quantity("Particle relaxation time", "s")

    def check(self, data: Json) -> None:
        mhd.pipe_groups(**data)


class Inputs(Schema):
    one_of = (
        ("hartmann", "hall", "yield_ratio", "viscosity_ratio", "inverse_stokes?", "particle_loading?"),
        ("physical",),
    )

    hartmann = _group("hartmann")
    hall = _group("hall")
    yield_ratio = _group("yield_ratio", hint="Nothing moves from 0.5 up.")
    viscosity_ratio = _group("viscosity_ratio")
    inverse_stokes = _group("inverse_stokes", default=1.0)
    particle_loading = _group("particle_loading", default=10.0)
    physical = Group("Physical inputs", Physical(), optional=True)
    times = Series(
        Quantity("Times", "s", NOT_NEGATIVE),
        (0, mhd.MAX_TIMES),
        optional=True,
        hint="Seconds only with physical inputs; else bare numbers in units of ρa²/μ. By default, the start-up.",
    )
    tolerance = Quantity("Relative tolerance", within=mhd.RANGES["tolerance"], default=0.0005)

    def convert(self, raw: Any, ignore: str = "", known: Json | None = None) -> Json:
        data = super().convert(raw, ignore, known)
        if "physical" not in data and any(str(time).strip()[-1].isalpha() for time in raw.get("times", ())):
            raise ValidationError({"times": ["Without physical inputs, times have no dimension. Give bare numbers."]})
        return data

    def check(self, data: Json) -> None:
        scale = 1.0
        if physical := data.get("physical"):
            scale = physical["density"] * physical["diameter"] ** 2 / (4 * physical["plastic_viscosity"])
        low, high = mhd.RANGES["times"]
        require_within(low * scale, high * scale, **{f"times.{i}": t for i, t in enumerate(data.get("times", ()))})


def _outcome(flow: mhd.MhdFlow) -> Outcome:
    tables = {"history": flow.history, "profiles": flow.profiles, "transient_profiles": flow.transient_profiles}
    filled: Json = {name: table for name, table in tables.items() if len(next(iter(table.values())))}
    return Outcome({name: getattr(flow, name) for name in _STEADY}, filled, flow.error_estimates, flow.warnings)


def run(inputs: Json, call: Call) -> Outcome:
    options = {"times": inputs.get("times") if call.tables else [], "tolerance": inputs["tolerance"]}
    if "physical" not in inputs:
        return _outcome(mhd.mhd_flow(**{name: inputs[name] for name in _GROUPS}, **options, progress=call.progress))
    pipe = mhd.mhd_pipe(**inputs["physical"], **options, progress=call.progress)
    outcome = _outcome(pipe.flow)
    names = ("flow_rate", "particle_flow_rate", "reynolds", "time_scale", "velocity_scale")
    outcome.values.update(pipe.groups, **{name: getattr(pipe, name) for name in names})
    if "history" in outcome.tables:
        profiles = pipe.flow.transient_profiles
        outcome.tables["history"] = {**pipe.flow.history, "time": pipe.seconds}
        outcome.tables["transient_profiles"] = {**profiles, "time": profiles["time"] * pipe.time_scale}
    errors = pipe.flow.error_estimates
    outcome.error_estimates = {**errors, "flow_rate": errors["q_fluid"], "particle_flow_rate": errors["q_particles"]}
    outcome.warnings, outcome.units = pipe.warnings, {"time": "s"}
    return outcome


KIND = Kind(
    name="mhd-flow",
    title="Dusty Bingham fluid in a magnetic field",
    question="How does a conducting slurry start up and settle in a pipe, under a magnetic field?",
    method="Conservative finite differences on the face stresses, with an active set for the plug.",
    references=(papers.MHD_PAPER,),
    schema=Inputs(),
    example={"hartmann": 0.5, "hall": 1, "yield_ratio": 0.05, "viscosity_ratio": 0.5},
    run=run,
    outputs={
        "flow_rate": Output("Fluid flow rate", "m3/s"),
        "particle_flow_rate": Output("Particle flow rate", "m3/s"),
        "q_fluid": Output("Fluid flow Q"),
        "q_particles": Output("Particle flow Qp"),
        "c_fluid": Output("Fluid skin friction C"),
        "c_particles": Output("Particle skin friction Cp"),
        "plug_radius_ratio": Output("Plug radius / pipe radius"),
        "reynolds": Output("Reynolds number Re′"),
        "time_scale": Output("Time scale ρa²/μ", "s"),
        "velocity_scale": Output("Velocity scale Ga²/μ", "m/s"),
        **{name: Output(label) for name, label in _GROUPS.items()},
        "time": Output("Time"),
        "radius_ratio": Output("Radius / pipe radius"),
        "fluid_velocity": Output("Fluid"),
        "particle_velocity": Output("Particles"),
    },
    values=("flow_rate", "particle_flow_rate", *_STEADY, "reynolds", "time_scale", "velocity_scale", *_GROUPS),
    tables={
        "history": ("time", *_STEADY[:4]),
        "profiles": ("radius_ratio", "fluid_velocity", "particle_velocity"),
        "transient_profiles": ("time", "radius_ratio", "fluid_velocity", "particle_velocity"),
    },
    plots={
        "history": lines("Start-up", "history", "time", "q_fluid", "q_particles", y_label="Flow / (Ga⁴/μ)"),
        "friction": lines("Skin friction", "history", "time", "c_fluid", "c_particles", y_label="Skin friction"),
        "profiles": lines(
            "Steady profiles",
            "profiles",
            "radius_ratio",
            "fluid_velocity",
            "particle_velocity",
            y_label="Velocity / (Ga²/μ)",
        ),
        "transient_profiles": lines(
            "Profiles during start-up",
            "transient_profiles",
            "radius_ratio",
            "fluid_velocity",
            "particle_velocity",
            by="time",
            y_label="Velocity / (Ga²/μ)",
        ),
    },
)
