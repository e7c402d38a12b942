"""The discrete momentum balance of both phases, and its implicit solution with a true plug."""

import math
from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dgbsv

from rheoduct.arrays import Array
from rheoduct.mhd.grid import Grid
from rheoduct.mhd.problem import Problem
from rheoduct.outcomes import SolveError

MAX_PIVOTS = 300
UNDERFLOW = 1e-280
THIN_CELL = 1e-6
DIAGONAL = 4  # Its row in LAPACK's storage of a matrix with two bands on each side.
ADVICE = "Loosen the tolerance, or move the most extreme input towards the middle of its range."


class Balance:
    """The difference of the momentum balances of neighbouring nodes: one equation a face and phase.

    A face's unknowns are −r Vp_r and, for the fluid, −r V_r if it shears or r (T − τ r) if it is rigid. Taking out
    τ r, the stress in a pipe on the point of yielding, keeps every digit as τ nears ½. A state is an array of shear
    rates, a row a face: −V_r and −Vp_r. `spend` is told the size of every linear solve.
    """

    def __init__(self, problem: Problem, grid: Grid, spend: Callable[[int], None]) -> None:
        self.problem, self.grid, self._spend = problem, grid, spend
        self._threshold = problem.yield_ratio * grid.face_depth * grid.face_radius
        self._rigid_limit = (1 + 1e-11) * self._threshold + UNDERFLOW
        self._mass = grid.spacing / grid.face_radius
        self._sheared = np.ones(grid.size, dtype=bool)
        if problem.yield_ratio > 0:
            self._sheared = grid.face_depth < problem.drive
        self._unknowns = np.zeros((grid.size, 2))

        # Weighting the particles' rows by their loading makes the columns diagonally dominant.
        self._weight = max(problem.particle_loading, 1e-30)
        self._inertia = np.outer(grid.spacing, [1, self._weight])
        conductance = np.outer(1 / grid.volume[:-1], [1, self._weight * problem.viscosity_ratio]).ravel()
        self._axis_conductance = conductance[:2]
        self._viscous = np.zeros((7, 2 * grid.size), order="F")
        self._viscous[DIAGONAL] = conductance
        self._viscous[DIAGONAL, :-2] += conductance[2:]
        self._viscous[DIAGONAL - 2, 2:] = self._viscous[DIAGONAL + 2, :-2] = -conductance[2:]

    def solve(self, rate: float, start: Array) -> Array:
        """The state whose time derivative is `rate` × (state − `start`). A rate of zero gives the steady state.

        Faces that contradict their guess, rigid or sheared, all change sides at once. Should that stop helping,
        they change one at a time, which cannot cycle (block principal pivoting).
        """
        load = rate * self._inertia * start
        load[-1, 0] += self.problem.drive
        fewest, patience = math.inf, 0
        for _ in range(MAX_PIVOTS):
            self._unknowns = self._solve_linear(rate, load)
            fluid = self._unknowns[:, 0]
            wrong = np.where(self._sheared, fluid < -UNDERFLOW, fluid > self._rigid_limit).nonzero()[0]
            if wrong.size == 0 or self.problem.yield_ratio == 0:
                shear = self._unknowns / self.grid.face_radius[:, None]
                shear[:, 0] *= self._sheared
                return shear
            fewest, patience = (wrong.size, 30) if wrong.size < fewest else (fewest, patience - 1)
            self._sheared[wrong if patience > 0 else wrong[-1:]] ^= True
        raise SolveError(f"The edge of the plug could not be located. {ADVICE}")

    def _solve_linear(self, rate: float, load: Array) -> Array:
        """The unknowns for the present guess at which faces shear."""
        self._spend(self.grid.size)
        problem = self.problem
        yielding = self._mass * self._sheared
        fluid = (rate + problem.damping + problem.drag) * yielding
        particles = self._weight * (rate + problem.inverse_stokes) * self._mass
        on_fluid = -problem.drag * self._mass
        on_particles = -self._weight * problem.inverse_stokes * yielding

        band = self._viscous.copy(order="F")
        band[DIAGONAL, 0::2] += fluid
        band[DIAGONAL, 1::2] += particles
        band[DIAGONAL - 1, 1::2] = on_fluid
        band[DIAGONAL + 1, 0::2] = on_particles
        right = load.copy()
        known = self._threshold * self._sheared
        force = known.copy()  # On each node, from the part of the stress that is not among the unknowns.
        force[1:] -= known[:-1]
        force /= self.grid.volume[:-1]
        right[:, 0] -= force
        right[:-1, 0] += force[1:]
        if self.grid.spacing[-1] > THIN_CELL:
            return _solve_banded(band, right.ravel()).reshape(-1, 2)

        # Beside very thin cells the wall's flux condition drowns in rounding. So the two unknowns at the wall are
        # carried as parameters, and found from the sum of each phase's rows, in which the large terms cancel exactly.
        wall_row = np.array([band[DIAGONAL - 2, -1], on_particles[-1], band[DIAGONAL, -1]])
        columns = np.zeros((right.size, 3), order="F")
        columns[:-2, 0] = right[:-1].ravel()
        columns[-4, 1], columns[-3, 2] = -band[DIAGONAL - 2, -2:]
        columns[:-2] = _solve_banded(band[:, :-2], columns[:-2])
        columns[-2, 1] = columns[-1, 2] = 1
        sums = self._axis_conductance[:, None] * columns[:2]
        sums[0] += fluid @ columns[0::2] + on_fluid @ columns[1::2]
        sums[1] += on_particles @ columns[0::2] + particles @ columns[1::2]
        (f0, f1, f2), (p0, p1, p2) = sums
        f, p = load[:, 0].sum() - force[0] - f0, load[:, 1].sum() - p0
        if -wall_row[0] < particles.sum():
            # Nearly inviscid particles at the wall hardly count in their sum, but their own row is then sound.
            p0, p1, p2 = wall_row @ columns[-3:]
            p = load[-1, 1] - p0
        wall_fluid = (f - f2 * p / p2) / (f1 - f2 * p1 / p2)
        unknowns: Array = columns @ np.array([1, wall_fluid, (p - p1 * wall_fluid) / p2])
        return unknowns.reshape(-1, 2)

    def measures(self, shear: Array) -> Array:
        """Q, Qp, −V_r(1) and −Vp_r(1) of the state last solved for; the gradients balance the wall's half cell."""
        grid = self.grid
        flow_rates = (math.pi * grid.face_radius**2 * grid.spacing) @ shear
        fluid, particles = self._unknowns[-1]
        fluid += self._threshold[-1] * self._sheared[-1]
        if self.problem.viscosity_ratio == 0:
            particles = 0.0  # Inviscid particles put no stress on the wall, so their gradient need not converge.
        return np.array([*flow_rates, fluid + self.problem.drive * grid.volume[-1], particles])

    def hidden_errors(self, shear: Array, measures: Array) -> Array:
        """Relative errors in the `measures` of the state last solved for, of two kinds that refinement can miss.

        A plug whose edge lies close to a node leaves the same error on level after level. A particle layer thinner
        than the wall's cell leaves one of first order, which can cancel the change in the rest.
        """
        errors = np.full(4, self._edge_error(shear, measures[0]))
        if measures[3] > 0:
            errors[3] += abs(self._unknowns[-2, 1] / measures[3] - 1) / 2
        return errors

    def _edge_error(self, shear: Array, flow_rate: float) -> float:
        """The most that the kink in the shear rate can cost the midpoint rule, relative to the flow rate."""
        if self.problem.yield_ratio == 0:
            return 0.0
        edge = int(self._sheared.argmax())
        if edge == self.grid.size - 1 or flow_rate <= 0:
            return 1.0
        rise = abs(shear[edge + 1, 0] - shear[edge, 0])
        return float(math.pi * self.grid.face_radius[edge] ** 2 * rise * self.grid.spacing[edge] / 8 / flow_rate)

    def plug_radius(self) -> tuple[float, float]:
        """Where the stress of the state last solved for first reaches the yield stress, and the doubt in that.

        The stress is extrapolated from inside the plug, because strong drag bends it sharply just outside.
        The doubt is the distance to the point that interpolation across the edge would give, plus a share of
        the cell for that bend.
        """
        grid, yield_ratio = self.grid, self.problem.yield_ratio
        if yield_ratio == 0:
            return 0.0, 0.0
        radius = np.concatenate([[0], grid.face_radius])
        excess = np.concatenate(
            [[-yield_ratio], (self._unknowns[:, 0] - self._threshold * ~self._sheared) / grid.face_radius]
        )
        outer = int(np.argmax(excess > 0))
        if outer == 0:
            return 1.0, float(grid.face_depth[-1])
        inner = outer - 1

        def crossing(other: int) -> float:
            share = excess[inner] / (excess[inner] - excess[other])
            return float(min(radius[inner] + share * (radius[other] - radius[inner]), radius[outer]))

        across = crossing(outer)
        inside = crossing(inner - 1) if inner > 0 and excess[inner - 1] < excess[inner] else across
        problem, cell = self.problem, float(grid.spacing[inner])
        slip = problem.viscosity_ratio / (problem.viscosity_ratio + problem.inverse_stokes * cell**2)
        bending = min(1, cell * math.sqrt(problem.damping + problem.drag * slip))
        return inside, abs(inside - across) + bending * min(cell, inside) / 4


def _solve_banded(band: Array, right: Array) -> Array:
    solution: Array
    _, _, solution, singular = dgbsv(2, 2, band, right, overwrite_ab=True, overwrite_b=True)
    if singular:
        raise SolveError(f"The discrete equations are singular to working precision. {ADVICE}")
    return solution
