"""The error of a solution, from the same flow on a mesh and on that mesh cut in four."""

from dataclasses import dataclass

import numpy as np

from rheoduct.arrays import Array
from rheoduct.fem.mesh import Indices
from rheoduct.fem.newton import State

_SAFETY = 1.25
"""The change equals the error that remains where it only halves with the mesh size, as at the tip of a crack."""
_CREST = 0.97


@dataclass(frozen=True)
class Estimate:
    """Relative errors of the finer solution at a fixed flow, and where they arise, by triangle of the coarser mesh."""

    drive: float
    peak: float
    share: float
    energy_by_triangle: Array
    crest_by_triangle: Array


def compare(coarse: State, fine: State, parents: Indices) -> Estimate:
    """A figure can agree on two meshes by chance, so each is backed by a norm of the change, which cannot."""
    space, law = fine.space, fine.law
    before = space.inherit(coarse.space, parents, coarse.field)
    old, new = space.gradient(before), space.gradient(fine.field)
    work = (space.weights * ((law.stress(new) - law.stress(old)).conj() * (new - old)).real).sum(axis=1)
    drive = max(abs(coarse.drive - fine.drive), work.sum() * (1 + fine.n_prime) / 2) / fine.drive

    peak = space.peak(fine.field)
    moved = (np.abs(fine.field - before) * (fine.field > _CREST * fine.field.max()))[space.dofs].max(axis=1) / peak
    crest = np.zeros(len(coarse.space.dofs))
    np.maximum.at(crest, parents, moved)
    peak_change = max(abs(coarse.space.peak(coarse.field) / peak - 1), crest.max() / 2)

    rigid = fine.unyielded
    share = float(space.weights[rigid].sum())
    border = float(space.weights[rigid.any(axis=1) & ~rigid.all(axis=1)].sum())
    share_change = abs(float(coarse.space.weights[coarse.unyielded].sum()) - share)
    return Estimate(
        drive=float(_SAFETY * drive + fine.drive_doubt),
        peak=float(_SAFETY * peak_change + fine.field_doubt / peak),
        share=(_SAFETY * share_change + border / 2) / share if share else float(law.fluid.stress_at_rest > 0),
        energy_by_triangle=np.asarray(np.bincount(parents, work), float),
        crest_by_triangle=crest,
    )
