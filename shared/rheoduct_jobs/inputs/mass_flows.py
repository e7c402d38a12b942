"""Flow rates that may be typed as mass flows. They are stored as volume flows, by the density of the job's fluid."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from marshmallow import ValidationError

from rheoduct.units import UnitError, rescaling, split_quantity, to_si
from rheoduct_jobs import limits
from rheoduct_jobs.inputs import sources
from rheoduct_jobs.inputs.fields import Quantity, written_unit
from rheoduct_jobs.json_object import Json

BY_MASS = "has_mass_flow"
"""The key that marks inputs in SI whose flows would change with the fluid's density."""
_MASS_FLOW = "kg/s"


@dataclass
class Reading:
    inputs: Json
    has_mass_flow: bool = False


_current: ContextVar[Reading | None] = ContextVar("reading", default=None)


@contextlib.contextmanager
def reading(inputs: Json) -> Iterator[Reading]:
    """While this is entered, a flow at any depth of these typed inputs sees their fluid."""
    token = _current.set(entered := Reading(inputs))
    try:
        yield entered
    finally:
        _current.reset(token)


def were_read() -> bool:
    """Whether the inputs that are being read have had a mass flow so far."""
    return bool((current := _current.get()) and current.has_mass_flow)


def is_by_mass(unit: str) -> bool:
    try:
        return unit not in ("", "m3/s") and bool(rescaling(unit, _MASS_FLOW))
    except UnitError:
        return False


class _MassFlow(Quantity):
    def needs_unit(self, unit: str) -> bool:
        return True

    def in_si(self, text: str, siblings: Mapping[str, Any] | None = None) -> float:
        number, unit = split_quantity(text)
        if number and not is_by_mass(unit):
            raise UnitError("Give every figure by mass, with its unit, or every one by volume.")
        return to_si(text, self.unit) if number else 0.0


class FlowRate(Quantity):
    """A flow of the job's own fluid."""

    def needs_unit(self, unit: str) -> bool:
        return is_by_mass(unit)

    def spanned_by(self, figures: Iterable[Any]) -> Quantity:
        if not any(is_by_mass(written_unit(figure)) for figure in figures):
            return self
        return _MassFlow(self.label, _MASS_FLOW, (self.within[0], self.within[1] * 1e3))

    def in_si(self, text: str, siblings: Mapping[str, Any] | None = None) -> float:
        try:
            return super().in_si(text)
        except UnitError:
            if not is_by_mass(split_quantity(text)[1]):
                raise
        if current := _current.get():
            current.has_mass_flow = True
        return to_si(text, _MASS_FLOW) / _density(current.inputs if current else {})


def _density(inputs: Mapping[str, Any]) -> float:
    """A density that is itself at fault is refused under its own name too."""
    fluid = inputs.get("fluid", inputs)
    with contextlib.suppress(UnitError, ValidationError):
        if isinstance(fluid, Mapping) and "density" in fluid:
            if (density := to_si(str(fluid["density"])[: limits.QUANTITY_CHARACTERS], "kg/m3")) > 0:
                return density
        elif isinstance(fluid, Mapping) and "from_job" in fluid:
            job = sources.succeeded_job(fluid["from_job"], ("loop-fit",), lambda job: "")
            return float(job["result"]["values"]["density"])
    raise UnitError("A mass flow needs the fluid's density.")
