"""The eigenfunctions in which the velocity is expanded."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import j0, j1, jn_zeros, roots_legendre

from rheoduct.arrays import Array


@dataclass(frozen=True)
class Basis:
    """The eigenfunctions at the Gauss points: a row for each point, a column for each term."""

    eigenvalues: Array
    radius: Array
    weight: Array
    """Of the integral ∫ · R dR."""
    value: Array
    slope: Array
    radial_velocity: Array
    """−(1/R) ∫₀^R ξ ψ dξ: the V that continuity asks for when a coefficient grows at unit rate."""


def eigenfunctions(eigenvalues: Array, radius: Array) -> Array:
    """ψ = √2 (J₀(μR) − J₀(μ)) / |J₁(μ)|, with J₂(μ) = 0.

    They are orthonormal under ∫ · R dR, vanish at the wall and carry no net flow, so a truncated
    series conserves mass and the pressure gradient drops out of the transformed equations.
    """
    values: Array = np.sqrt(2) * (j0(np.outer(radius, eigenvalues)) - j0(eigenvalues)) / np.abs(j1(eigenvalues))
    return values


@lru_cache(maxsize=8)
def basis(terms: int) -> Basis:
    """The first `terms` eigenfunctions, on enough points to integrate a product of three."""
    mu = jn_zeros(2, terms)
    nodes, weights = roots_legendre(3 * terms + 20)
    radius = (nodes + 1) / 2
    scale = np.sqrt(2) / np.abs(j1(mu))
    first_order = j1(np.outer(radius, mu))
    return Basis(
        eigenvalues=mu,
        radius=radius,
        weight=weights / 2 * radius,
        value=eigenfunctions(mu, radius),
        slope=-scale * mu * first_order,
        radial_velocity=scale * (np.outer(radius, j0(mu)) / 2 - first_order / mu),
    )
