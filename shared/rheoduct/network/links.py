"""The laws of a network's links, all at once: their lines, compiled together, and their pumps."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rheoduct.arrays import Array
from rheoduct.line.compiled import Lines
from rheoduct.network.balance import FLOW_TOLERANCE
from rheoduct.network.drives import Drive
from rheoduct.network.problem import Smooth
from rheoduct.rheology import Fluid

_BRISK = 1.0
"""A usual velocity, in m/s."""


@dataclass(frozen=True)
class LinkLaws:
    """`area` is each link's narrowest, and `holding` its loss at rest."""

    fluid: Fluid
    lines: Lines
    drives: Mapping[int, Drive]
    area: Array
    holding: Array

    @classmethod
    def of(cls, fluid: Fluid, lines: Lines, drives: Mapping[int, Drive]) -> "LinkLaws":
        area = np.minimum.reduceat(lines.walls.area[lines.geometry.wall], lines.first_rows)
        return cls(fluid, lines, drives, area, lines.totals(lines.holding(fluid.stress_at_rest, ())))

    def smooth(self, flow_rate: Array, negligible: float) -> Smooth:
        """Below a `negligible` flow the loss is taken as linear, where a thinning fluid's has no finite slope."""
        least = np.minimum(negligible, FLOW_TOLERANCE * _BRISK * self.area)
        size = np.maximum(np.abs(flow_rate), least)
        loss, slope = self._loss(np.copysign(size, flow_rate))
        chord = np.maximum(loss - self.holding, 0.0) / size
        friction, slope = chord * flow_rate, np.where(size > least, slope, chord)
        fall = friction.copy()
        for link, drive in self.drives.items():
            rise, steeper = drive.rise(float(flow_rate[link]))
            fall[link] -= rise
            slope[link] -= steeper
        return Smooth(fall, slope, friction)

    @property
    def fall_at_rest(self) -> Array:
        fall = np.zeros(self.area.size)
        fall[list(self.drives)] = [-drive.rise(0.0)[0] for drive in self.drives.values()]
        return fall

    @property
    def first_losses(self) -> Array:
        """At a usual velocity, with both directions counted alike."""
        return (self._loss(_BRISK * self.area)[0] + self._loss(-_BRISK * self.area)[0]) / 2

    def first_guess(self) -> tuple[Array, Array]:
        """A resistance and a flow at no fall, which make each link a straight line."""
        flow, nominal = _BRISK * self.area, np.zeros(self.area.size)
        resistance = self.first_losses / flow
        usual = np.median(resistance[resistance > 0]) if (resistance > 0).any() else 1.0
        for link, drive in self.drives.items():
            nominal[link] = drive.nominal_flow
            if drive.running:
                resistance[link] += drive.rise(0.0)[0] / drive.nominal_flow
                nominal[link] *= 1.5
            else:
                resistance[link] += 10 * usual
        return np.maximum(resistance, 1e-3 * usual), nominal

    def _loss(self, flow_rate: Array) -> tuple[Array, Array]:
        """Node pressures are total ones, so the kinetic energy that a link gains or gives back plays no part."""
        losses = self.lines.losses(self.fluid, flow_rate)
        slope = losses.growth / np.abs(losses.motion.flow_rate)
        return self.lines.totals(losses.loss), self.lines.totals(slope)
