"""What a line is made of. An element without a section takes that of the pipe before it, or else after it."""

import difflib
import math
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from rheoduct.duct.friction import NEW_STEEL
from rheoduct.line.fittings import FITTINGS
from rheoduct.outcomes import InputError, require_positive, require_within
from rheoduct.sections import Section


@dataclass(frozen=True)
class Pipe:
    """A straight run. `rise` is the outlet's height over the inlet's, in m. Only a pipe to be sized has no section."""

    type: ClassVar[str] = "pipe"
    section: Section | None
    length: float
    _: KW_ONLY
    rise: float = 0.0
    roughness: float = NEW_STEEL

    def __post_init__(self) -> None:
        require_positive(length=self.length)
        require_within(0, math.inf, roughness=self.roughness)
        if not abs(self.rise) <= self.length * (1 + 1e-9):
            raise InputError("rise", f"A pipe cannot rise or fall by more than its length, {self.length:g} m.")


@dataclass(frozen=True)
class Fitting:
    type: ClassVar[str] = "fitting"
    name: str
    _: KW_ONLY
    count: int = 1
    section: Section | None = None

    def __post_init__(self) -> None:
        require_within(0, math.inf, count=self.count)
        if self.name not in FITTINGS:
            nearest = ", ".join(difflib.get_close_matches(self.name, FITTINGS, n=4, cutoff=0))
            raise InputError("name", f"There is no fitting {self.name!r}. The nearest are {nearest}.")


@dataclass(frozen=True)
class Bend:
    """A tight 90° bend, by the ice-slurry correlation. `bend_radius` is that of the centreline, in m."""

    type: ClassVar[str] = "bend"
    bend_radius: float
    _: KW_ONLY
    section: Section | None = None


@dataclass(frozen=True)
class Loss:
    """A fixed loss of k·ρU²/2."""

    type: ClassVar[str] = "loss"
    k: float
    _: KW_ONLY
    section: Section | None = None

    def __post_init__(self) -> None:
        require_within(0, math.inf, k=self.k)


@dataclass(frozen=True, kw_only=True)
class Entrance:
    """From a tank at rest, through a sharp inlet."""

    type: ClassVar[str] = "entrance"
    section: Section | None = None


@dataclass(frozen=True, kw_only=True)
class Exit:
    """Into a tank at rest. The kinetic energy is lost, so the static pressure does not change."""

    type: ClassVar[str] = "exit"
    section: Section | None = None


Element = Pipe | Fitting | Bend | Loss | Entrance | Exit
