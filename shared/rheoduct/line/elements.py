"""What a line is made of. An element without a section takes that of the pipe before it, or else after it.

Each number may be an array, with a value for each variant of the line.
"""

import difflib
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from rheoduct.arrays import Values
from rheoduct.checks import keep_positive, keep_within, refuse_where, within
from rheoduct.duct.friction import NEW_STEEL
from rheoduct.line.fittings import CHECK_VALVES, FITTINGS
from rheoduct.notebook import plots
from rheoduct.notebook.shown import Shown, to_frame
from rheoduct.outcomes import InputError
from rheoduct.quantities import takes_quantities
from rheoduct.sections import Section
from rheoduct.thermal.wall import Wall

CV_PER_KV = 1.156
PIPE_METHODS = ("kozicki", "fem")
TRIMS = ("full", "reduced")
EXPONENTS = (0.1, 4.0)


@dataclass(frozen=True, kw_only=True)
class Tagged(Shown):
    """`tag` is your own name for an element, such as "FV-101". Tables and warnings show it."""

    tag: str = ""


@takes_quantities
@dataclass(frozen=True)
class Pipe(Tagged):
    """A straight run of pipe or duct. Each number of this and the other elements may be an array of variants.

    Args:
        section: Any `Section`. Only a pipe that `size_pipe` is to size has None.
        length (m): Measured along the pipe.
        rise (m): The outlet's height over the inlet's. Negative for a fall.
        roughness (m): That of the wall. By default new steel's.
        wall: A `Wall`, which says what heat passes it in a line that has an inlet temperature. By default none does.
        method: How laminar friction is found: "kozicki" by the section's shape numbers, or "fem" from a curve of
            finite-element solves, which takes some seconds once for each fluid and shape. In a circle or a slit they
            agree.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.
    """

    type: ClassVar[str] = "pipe"
    section: Section | None
    length: Values
    _: KW_ONLY
    rise: Values = 0.0
    roughness: Values = NEW_STEEL
    wall: Wall | None = None
    method: str = "kozicki"

    @property
    def uses_fem(self) -> bool:
        """Whether it asks for finite elements in a section where they can differ from the quick method."""
        return self.method == "fem" and self.section is not None and not self.section.is_one_dimensional

    def __post_init__(self) -> None:
        if self.method not in PIPE_METHODS:
            raise InputError("method", f"Must be one of {', '.join(PIPE_METHODS)}, not {self.method!r}.")
        if self.section and self.uses_fem:
            from rheoduct.fem import check_section  # scikit-fem loads only when it is needed.

            check_section(self.section)
        keep_positive(self, "length")
        keep_within(self, 0, math.inf, "roughness")
        keep_within(self, -1e300, 1e300, "rise")
        template = "A pipe cannot rise or fall by more than its length, {:g} m."
        refuse_where(np.abs(self.rise) > self.length * (1 + 1e-9), "rise", template, self.length)


@takes_quantities
@dataclass(frozen=True)
class Fitting(Tagged):
    """A standard elbow, tee or valve, by name. It loses K ρU²/2, with a K that grows as the Reynolds number falls.

    Args:
        name: Such as "elbow-90-standard", "tee-branch-flanged" or "valve-gate". A name that is not known raises an
            error that gives the nearest.
        count: How many there are.
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.

    Source:
        The 3-K method of Silverberg and Darby (1999), or the 2-K method of Hooper (1981) where that has no such
        fitting, with the constants of the `fluids` package.
    """

    type: ClassVar[str] = "fitting"
    name: str
    _: KW_ONLY
    count: Values = 1
    section: Section | None = None

    def __post_init__(self) -> None:
        keep_within(self, 0, math.inf, "count")
        if self.name not in FITTINGS:
            nearest = ", ".join(difflib.get_close_matches(self.name, FITTINGS, n=4, cutoff=0))
            raise InputError("name", f"There is no fitting {self.name!r}. The nearest are {nearest}.")


@takes_quantities
@dataclass(frozen=True)
class Bend(Tagged):
    """A tight 90° bend, by the correlation of `bend_loss`, with its two formulas blended.

    For a wider one use `Fitting`.

    Args:
        bend_radius (m): That of the centreline, from half the bore to the whole bore.
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.

    Source:
        Niezgoda-Żelasko and Żelasko (2010).
    """

    type: ClassVar[str] = "bend"
    bend_radius: Values
    _: KW_ONLY
    section: Section | None = None

    def __post_init__(self) -> None:
        keep_positive(self, "bend_radius")


@takes_quantities
@dataclass(frozen=True)
class Loss(Tagged):
    """A loss by your own coefficients: (k + k_laminar/Re′) ρU²/2.

    Args:
        k: The loss coefficient in turbulent flow.
        k_laminar: The coefficient of the viscous part. Without it, a viscous flow is warned of.
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.
    """

    type: ClassVar[str] = "loss"
    k: Values
    _: KW_ONLY
    k_laminar: Values | None = None
    section: Section | None = None

    def __post_init__(self) -> None:
        keep_within(self, 0, math.inf, "k", "k_laminar")


@takes_quantities
@dataclass(frozen=True, kw_only=True)
class CheckValve(Tagged):
    """A valve that stops reverse flow. In forward flow it loses what the `Fitting` of its style does.

    Args:
        style: "swing", "lift" or "tilting-disc".
        k: The maker's loss coefficient in turbulent flow. It replaces the turbulent part of that loss.
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.
    """

    type: ClassVar[str] = "check-valve"
    style: str = "swing"
    k: Values | None = None
    section: Section | None = None

    def __post_init__(self) -> None:
        keep_within(self, 0, math.inf, "k")
        if self.style not in CHECK_VALVES:
            raise InputError("style", f"Must be one of {', '.join(CHECK_VALVES)}.")


@takes_quantities
@dataclass(frozen=True, kw_only=True)
class Valve(Tagged):
    """A valve by its flow coefficient at the opening in question. Give one of the two coefficients, as a bare number.

    Args:
        kv: The m³/h of water that pass at a drop of 1 bar.
        cv: The US gal/min of water that pass at a drop of 1 psi.
        trim: "full", or "reduced" if the valve's port is much smaller than its body. That matters only in viscous flow.
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.

    Source:
        The correction for viscosity is that of IEC 60534-2-1.
    """

    type: ClassVar[str] = "valve"
    kv: Values | None = None
    cv: Values | None = None
    trim: str = "full"
    section: Section | None = None

    def __post_init__(self) -> None:
        if (self.kv is None) == (self.cv is None):
            raise InputError("kv", "Give exactly one of kv and cv.")
        keep_positive(self, "cv" if self.kv is None else "kv")
        if self.trim not in TRIMS:
            raise InputError("trim", f"Must be one of {', '.join(TRIMS)}.")

    @property
    def as_kv(self) -> Values:
        return np.divide(self.cv, CV_PER_KV) if self.kv is None else self.kv  # type: ignore[arg-type]


@takes_quantities
@dataclass(frozen=True)
class Equipment(Tagged):
    """An exchanger, a filter or a meter, by its loss at one flow. That loss is not corrected for the fluid.

    Arrays are variants of the line. For several points of one item, use `EquipmentCurve`.

    Args:
        flow_rate (m³/s): The flow at which the loss is known.
        pressure_drop (Pa): The loss at that flow.
        exponent: The loss goes as the flow to this power, in either direction. From 0.1 to 4.
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.
    """

    type: ClassVar[str] = "equipment"
    flow_rate: Values
    pressure_drop: Values
    _: KW_ONLY
    exponent: Values = 2.0
    section: Section | None = None

    def __post_init__(self) -> None:
        keep_positive(self, "flow_rate", "pressure_drop")
        keep_within(self, *EXPONENTS, "exponent")


@takes_quantities
@dataclass(frozen=True)
class EquipmentCurve(Tagged):
    """Equipment by its losses at several flows. They are not corrected for the fluid.

    A power law joins each point to the next, and the first and the last run on beyond the ends, with a warning.

    Args:
        flow_rate (m³/s): Two or more flows, in any order.
        pressure_drop (Pa): The loss at each. It must rise with the flow.
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.
    """

    type: ClassVar[str] = "equipment"
    flow_rate: Sequence[float]
    pressure_drop: Sequence[float]
    _: KW_ONLY
    section: Section | None = None

    _columns = ("flow_rate", "pressure_drop")
    plot = plots.of_equipment
    to_frame = to_frame

    def __post_init__(self) -> None:
        flows = np.asarray(within(0, math.inf, flow_rate=self.flow_rate))
        drops = np.asarray(within(0, math.inf, pressure_drop=self.pressure_drop))
        if flows.ndim != 1 or flows.size < 2:
            raise InputError("flow_rate", "Must be a list of at least two flows.")
        if drops.shape != flows.shape:
            raise InputError("pressure_drop", f"Must be a list with one value for each of the {flows.size} flows.")
        flows, drops = np.sort(flows), drops[flows.argsort()]
        refuse_where(flows[1:] <= flows[:-1] * (1 + 1e-9), "flow_rate", "{:g} m3/s is listed twice.", flows[1:])
        if (flows[0] == 0) != (drops[0] == 0):
            raise InputError("pressure_drop", "Must be zero at zero flow, and above zero at any other.")
        refuse_where(np.diff(drops) <= 0, "pressure_drop", "Must rise with flow. At {:g} m3/s it does not.", flows[1:])
        object.__setattr__(self, "flow_rate", tuple(flows.tolist()))
        object.__setattr__(self, "pressure_drop", tuple(drops.tolist()))


@dataclass(frozen=True, kw_only=True)
class Entrance(Tagged):
    """A sharp inlet from a tank at rest. It comes first in a line, or after an `Exit`.

    It costs the velocity head ρU²/2, and half as much again. In laminar flow, the developing profile costs more.

    Args:
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.
    """

    type: ClassVar[str] = "entrance"
    section: Section | None = None


@dataclass(frozen=True, kw_only=True)
class Exit(Tagged):
    """An outlet into a tank at rest. The kinetic energy is lost, so the static pressure does not change.

    Args:
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.
    """

    type: ClassVar[str] = "exit"
    section: Section | None = None


@dataclass(frozen=True, kw_only=True)
class Vent(Tagged):
    """An air valve. It lets air in when the pressure would fall below the atmosphere's, and loses nothing.

    Args:
        section: Its `Section`. By default that of the pipe before it, or else of the pipe after it.
        tag: Your own name for it, such as "FV-101". Tables and warnings show it.
    """

    type: ClassVar[str] = "vent"
    section: Section | None = None


Element = Pipe | Fitting | Bend | Loss | CheckValve | Valve | Equipment | EquipmentCurve | Entrance | Exit | Vent


def refuse_reverse(elements: Sequence[Element], flow_rate: Values) -> None:
    """Raise InputError if a flow is negative and a check valve would stop it."""
    for position, element in enumerate(elements):
        if isinstance(element, CheckValve):
            message = f"Cannot be negative: the check valve at element {position} stops reverse flow."
            refuse_where(flow_rate < 0, "flow_rate", message)
