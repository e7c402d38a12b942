"""How a flow curve depends on temperature."""

import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np

from rheoduct.arrays import Flags, Values
from rheoduct.checks import keep_within, refuse_where, within
from rheoduct.findings import Finding
from rheoduct.notebook.shown import Shown
from rheoduct.outcomes import InputError
from rheoduct.quantities import takes_quantities

GAS_CONSTANT = 8.314462618
"""In J/(mol·K)."""
TEMPERATURES = (200.0, 3000.0)
ENERGIES = (-1e6, 1e6)
ENERGY_NAMES = ("activation_energy", "yield_activation_energy")
_SAME = 0.5
"""In K. A temperature so near to those measured is not an extrapolation."""


def kelvin(**argument: object) -> Values:
    """One temperature as `Values`. A low one is most likely in °C."""
    ((name, given),) = argument.items()
    temperature = within(-math.inf, TEMPERATURES[1], **{name: given})
    message = f"Must be in kelvin, and at least {TEMPERATURES[0]:g}. If {{0:g}} is in °C, that is {{1:g}} K."
    refuse_where(temperature < TEMPERATURES[0], name, message, temperature, temperature + 273.15)
    return temperature


@takes_quantities
@dataclass(frozen=True)
class TemperatureDependence(Shown):
    """How a fluid's constants change with the temperature T, by Arrhenius's law.

    Each viscosity, consistency or time constant is multiplied by a = exp(E/R (1/T − 1/T_ref)). A `Table` shifts whole,
    as τ(γ, T) = τ_ref(aγ).

    Args:
        reference_temperature (K): T_ref, at which the fluid has the constants that it was given.
        activation_energy (J/mol): E. If it is above zero, the fluid thins as it warms.
        yield_activation_energy (J/mol): The same for the yield stress and the gel strength. By default they do not
            change.
        temperature_range (K): The lowest and the highest temperature that were measured. Beyond them a result is warned
            of.
    """

    reference_temperature: Values
    activation_energy: Values
    yield_activation_energy: Values = 0.0
    _: KW_ONLY
    temperature_range: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "reference_temperature", kelvin(reference_temperature=self.reference_temperature))
        keep_within(self, *ENERGIES, *ENERGY_NAMES)
        if self.temperature_range is not None:
            span = tuple(np.atleast_1d(kelvin(temperature_range=self.temperature_range)).tolist())
            if len(span) != 2 or span[0] > span[1]:
                raise InputError("temperature_range", "Must be the lowest temperature measured, then the highest.")
            object.__setattr__(self, "temperature_range", span)


def measured_only_at(temperature: float) -> TemperatureDependence:
    """For one curve. It is taken to be the same at any other temperature, which is an extrapolation."""
    return TemperatureDependence(temperature, 0.0, temperature_range=(temperature, temperature))


def log_factors(dependence: TemperatureDependence | None, temperature: Values) -> tuple[Values, Values]:
    """ln a for the viscosity, and for the yield stress."""
    if dependence is None:
        return 0 * temperature, 0 * temperature
    colder = (1 / temperature - 1 / dependence.reference_temperature) / GAS_CONSTANT
    return dependence.activation_energy * colder, dependence.yield_activation_energy * colder


def range_findings(
    dependence: TemperatureDependence | None, coldest: Values, hottest: Values, where: Flags = True
) -> Iterator[Finding]:
    if dependence and dependence.temperature_range:
        low, high = dependence.temperature_range
        measured = "only at {2:.5g temperature}" if low == high else "from {2:.5g temperature} to {3:.5g temperature}"
        template = (
            f"The fluid reaches {{1:.5g temperature}}, and was measured {measured}, so its flow curve there is a guess."
        )
        yield Finding("extrapolated", where & (hottest > high + _SAME), template, (hottest, hottest, low, high))
        yield Finding("extrapolated", where & (coldest < low - _SAME), template, (-coldest, coldest, low, high))
