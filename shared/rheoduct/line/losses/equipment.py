"""Equipment by its maker's figures: a power of the flow through one rated point, or from point to point of a curve."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from rheoduct.arrays import Array, Indices, Values
from rheoduct.findings import Finding
from rheoduct.line.elements import Equipment, EquipmentCurve
from rheoduct.line.layout import Step
from rheoduct.line.losses.law import LossLaw, Motion
from rheoduct.line.walls import WallList, column, indices

_APART = 2000.0
"""More than the whole range of ln Q in floating point."""


@dataclass(frozen=True)
class Ratings(LossLaw):
    """loss = drop × (|Q|/flow)^exponent."""

    needs = "equipment"
    flow: Array
    drop: Array
    exponent: Array

    @classmethod
    def compile(cls, steps: Sequence[Step], wall: Indices, walls: WallList) -> Self | None:
        found = {
            row: (item.flow_rate, item.pressure_drop, item.exponent)
            for row, step in enumerate(steps)
            if not step.after and isinstance(item := step.at.element, Equipment)
        }
        rows = indices(list(found))
        return cls(rows, wall[rows], *map(column, zip(*found.values(), strict=True))) if found else None

    def _in_force(self, flow_rate: Array) -> tuple[Array, ...]:
        """The flow, drop and exponent that hold at this flow."""
        return self.flow, self.drop, self.exponent

    def losses(self, motion: Motion) -> tuple[Array, Array]:
        flow_rate = np.abs(motion.flow_rate[self.rows])
        flow, drop, exponent = self._in_force(flow_rate)
        loss = drop * (flow_rate / flow) ** exponent
        return loss, exponent * loss

    def slope_at_rest(self, stiffness: Array) -> Values:
        linear = np.abs(self.exponent - 1) < 1e-9
        return np.where(linear, self.drop / self.flow, np.where(self.exponent > 1, 0.0, np.nan))

    def findings(self, motion: Motion) -> Iterator[Finding]:
        yield Finding("approximate", True, "The rated loss is used as given. It is not corrected for this fluid.")
        message = "The restart pressure leaves out what it takes to shear the fluid that stands in this equipment."
        yield Finding("approximate", motion.fluid.restart_stress > 0, message)


class _Pieces(NamedTuple):
    """The pieces of all the curves, end to end. `joints` are in ln Q, with each curve `_APART` above the last."""

    joints: Array
    ratings: Array
    """Three rows: the flow, the drop and the exponent of each piece."""


def _ratings(curve: EquipmentCurve) -> Array:
    """Each piece by the point at its lower end. From the origin to a single point, the piece is straight."""
    flow, drop = (np.trim_zeros(np.array(values), "f") for values in (curve.flow_rate, curve.pressure_drop))
    if flow.size == 1:
        return np.array([flow, drop, [1.0]])
    return np.array([flow[:-1], drop[:-1], np.diff(np.log(drop)) / np.diff(np.log(flow))])


@dataclass(frozen=True)
class Curves(Ratings):
    """The fields of `Ratings` are those of each curve's first piece. It was listed from `least` to `most` m³/s."""

    least: Array
    most: Array
    offset: Array
    pieces: _Pieces

    @classmethod
    def compile(cls, steps: Sequence[Step], wall: Indices, walls: WallList) -> Self | None:
        found = {
            row: item
            for row, step in enumerate(steps)
            if not step.after and isinstance(item := step.at.element, EquipmentCurve)
        }
        if not found:
            return None
        rows, ratings = indices(list(found)), [_ratings(curve) for curve in found.values()]
        offset = _APART * np.arange(len(rows), dtype=float)
        joints = [
            np.append(-_APART / 2, np.log(own[0, 1:])) + shift for own, shift in zip(ratings, offset, strict=True)
        ]
        flow, drop, exponent = np.array([own[:, 0] for own in ratings]).T
        least, most = (column([curve.flow_rate[end] for curve in found.values()]) for end in (0, -1))
        pieces = _Pieces(np.concatenate(joints)[1:], np.hstack(ratings))
        return cls(rows, wall[rows], flow, drop, exponent, least, most, offset, pieces)

    def _in_force(self, flow_rate: Array) -> tuple[Array, ...]:
        return tuple(self.pieces.ratings[:, np.searchsorted(self.pieces.joints, np.log(flow_rate) + self.offset)])

    def findings(self, motion: Motion) -> Iterator[Finding]:
        yield from super().findings(motion)
        flow = np.abs(motion.flow_rate[self.rows])
        yield Finding(
            "extrapolated",
            (flow > self.most * (1 + 1e-9)) | ((flow > 0) & (flow < self.least * (1 - 1e-9))),
            "The flow of {:.4g flow_rate} is outside this curve, which runs from {:.4g flow_rate} to {:.4g flow_rate}. "
            "Its loss goes on as the power law through the nearest two points.",
            (flow, self.least, self.most),
        )
