"""A radial grid whose cells grow geometrically away from the wall."""

import math

import numpy as np

from rheoduct.arrays import Array

PROFILE_ROWS = 100


class Grid:
    """Velocities lie on nodes, from the axis to the wall; stresses and shear rates on the faces midway between.

    Positions are kept as depths below the wall, since 1 − depth cannot resolve the thinnest layers.
    Each `level` halves every cell of the one before.
    """

    def __init__(self, wall_layer: float, level: int) -> None:
        span = math.log1p(1 / wall_layer)
        self.size = math.ceil(3 * span) * 2**level
        self.node_depth = wall_layer * np.expm1(np.linspace(span, 0, self.size + 1))
        self.node_depth[0] = 1
        self.spacing = -np.diff(self.node_depth)
        self.face_depth = (self.node_depth[:-1] + self.node_depth[1:]) / 2
        self.face_radius = 1 - self.face_depth
        edges = np.concatenate([[1], self.face_depth, [0]])
        self.volume = -np.diff(edges) * (1 - (edges[:-1] + edges[1:]) / 2)  # ∫ r dr around each node

    def profiles(self, shear: Array) -> dict[str, Array]:
        """Both velocities from their shear rates, on nodes spread half over the radius and half over the wall layer."""
        velocity = np.zeros((self.size + 1, 2))
        velocity[:-1] = np.cumsum((shear * self.spacing[:, None])[::-1], axis=0)[::-1]
        radius = 1 - self.node_depth
        even = np.linspace(0, 1, PROFILE_ROWS // 2)
        rows = np.union1d(np.searchsorted(radius, even), np.rint(even * self.size).astype(int))
        rows = rows[np.append(np.diff(radius[rows]) > 0, True)]
        return {
            "radius_ratio": radius[rows],
            "fluid_velocity": velocity[rows, 0],
            "particle_velocity": velocity[rows, 1],
        }
