"""What heat passes a wall at each temperature of its inner face."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from ht import R_cylinder, S_isothermal_pipe_to_plane

from rheoduct.arrays import Array, Values
from rheoduct.rheology.temperature import TEMPERATURES
from rheoduct.thermal.air import surface_coefficient
from rheoduct.thermal.wall import EMISSIVITY, SOIL_CONDUCTIVITY, Wall
from rheoduct.wording import Words, say

_HELD = 1e14
"""In W/(m²·K): the coefficient of a wall whose temperature is given."""
_FINE, _SPACING, _HALF = 0.1, 0.02, 560
_DIFFERENCES = _FINE * np.sinh(_SPACING * np.arange(-_HALF, _HALF + 1))
"""In K over the air's temperature: where a coefficient is tabulated. They crowd near zero, and reach 3650."""
_COLDEST_SURFACE = 50.0


class Boundary(NamedTuple):
    """The heat into the fluid, for each m² of the inner wall at T, is `flux` + `coefficient`(T) × (`outside` − T)."""

    flux: float
    outside: float
    coefficient: Callable[[Values], Values]
    at_rest: Values | None
    """The temperature that the fluid comes to if it stands, if there is one."""


def boundary(wall: Wall | None, bore: Values) -> Boundary:
    """Without a wall, no heat passes. An array of bores lies along the last axes of the temperatures."""
    if wall is None:
        return Boundary(0.0, 0.0, lambda temperature: 0.0, None)
    if wall.temperature is not None:
        return Boundary(0.0, wall.temperature, lambda temperature: _HELD, wall.temperature)
    flux, outside = wall.heat_flux or 0.0, wall.ambient_temperature or 0.0
    if wall.has_surroundings and wall.burial_depth is None:
        return _in_air(wall, flux, outside, bore)
    fixed = np.vectorize(_in_soil, excluded={0})(wall, bore)[()] if wall.has_surroundings else wall.outer_coefficient
    if fixed is None or wall.outer_coefficient == 0:
        return Boundary(flux, outside, lambda temperature: 0.0, None)
    return Boundary(flux, outside, lambda temperature: fixed, np.clip(outside + flux / fixed, *TEMPERATURES))


def _through_layers(wall: Wall, bore: float) -> tuple[float, float]:
    """The outer diameter, and the resistance of a metre of pipe up to it, in K·m/W."""
    diameter, resistance = bore, 0.0
    for layer in (wall.pipe_wall, wall.insulation):
        if layer and (outer := diameter + 2 * layer.thickness) > diameter:
            diameter, resistance = outer, resistance + R_cylinder(diameter, outer, layer.conductivity, 1.0)
    return diameter, resistance


def _in_soil(wall: Wall, bore: float) -> float:
    """Steady conduction to the ground's surface, which is at the ambient temperature."""
    assert wall.burial_depth is not None
    diameter, resistance = _through_layers(wall, bore)
    shape = S_isothermal_pipe_to_plane(diameter, wall.burial_depth + diameter / 2)
    return float(1 / (math.pi * bore * (resistance + 1 / (shape * (wall.soil_conductivity or SOIL_CONDUCTIVITY)))))


@functools.lru_cache(maxsize=256)
def _air_table(wall: Wall, bore: float) -> Array:
    """The coefficient at each of `_DIFFERENCES`. The inner temperature follows from the outer one with no search."""
    assert wall.ambient_temperature is not None
    ambient, (diameter, resistance) = wall.ambient_temperature, _through_layers(wall, bore)
    outer = _DIFFERENCES[ambient + _DIFFERENCES > _COLDEST_SURFACE]
    emissivity = EMISSIVITY if wall.emissivity is None else wall.emissivity
    film = surface_coefficient(ambient + outer, ambient, diameter, wall.wind_speed or 0.0, emissivity)
    film = film * math.pi * diameter
    stretch = 1 + resistance * film
    # Far below the air's temperature the heat gained may cease to grow.
    return np.asarray(np.interp(_DIFFERENCES, np.maximum.accumulate(outer * stretch), film / stretch / math.pi / bore))


def _in_air(wall: Wall, flux: float, outside: float, bore: Values) -> Boundary:
    tables = np.array([_air_table(wall, one) for one in np.ravel(bore).tolist()])
    flat, starts = tables.ravel(), np.arange(0, tables.size, _DIFFERENCES.size).reshape(np.shape(bore))

    def coefficient(temperature: Values) -> Values:
        place = np.arcsinh((temperature - outside) / _FINE) / _SPACING + _HALF
        place = np.fmin(np.fmax(place, 0.0), 2 * _HALF - 1.0)
        row = place.astype(int)
        below = flat[starts + row]
        found: Values = below + (place - row) * (flat[starts + row + 1] - below)
        return found

    standing = np.reshape([np.interp(flux, table * _DIFFERENCES, _DIFFERENCES) for table in tables], np.shape(bore))
    return Boundary(flux, outside, coefficient, np.clip(outside + standing, *TEMPERATURES))


def assumptions(wall: Wall) -> Words:
    """What a calculated coefficient rests on, with each default that was taken."""
    if wall.burial_depth is not None:
        soil = wall.soil_conductivity or SOIL_CONDUCTIVITY
        buried = "under {:.3g length} of soil of {:.3g thermal_conductivity}, which has had weeks to warm or cool"
        setting = say(buried, wall.burial_depth, soil)
    else:
        air = say("a wind of {:.3g velocity}", wall.wind_speed) if wall.wind_speed else "still air"
        emissivity = EMISSIVITY if wall.emissivity is None else wall.emissivity
        setting = say("level, dry and shaded, in {}, with an emissivity of {:.2g}", air, emissivity)
    cover = say("insulated at {:.3g thermal_conductivity}", wall.insulation.conductivity) if wall.insulation else "bare"
    thin = "" if wall.pipe_wall else " Its own wall is not counted: give pipe_wall."
    return say("The pipe is taken as {}, {}.{} Supports and flanges pass more heat.", cover, setting, thin)
