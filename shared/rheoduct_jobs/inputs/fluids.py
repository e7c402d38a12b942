"""The `fluid` input."""

from rheoduct_jobs.inputs import quantities
from rheoduct_jobs.inputs.fields import Quantity
from rheoduct_jobs.inputs.schema import Schema, Variant


class Newtonian(Schema):
    density = quantities.density()
    viscosity = quantities.viscosity()


class PowerLaw(Schema):
    density = quantities.density()
    consistency = Quantity("Consistency K", "Pa.s^n")
    flow_index = Quantity("Flow index n", within=(0.01, 10))


def fluid(*models: str, optional: bool = False) -> Variant:
    schemas = {"newtonian": Newtonian(), "power-law": PowerLaw()}
    return Variant("Fluid", "model", {name: schemas[name] for name in models}, optional=optional)
