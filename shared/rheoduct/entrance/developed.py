"""The developed flow that the entrance flow tends to."""

from rheoduct.arrays import Array


def developed_centreline(flow_index: float) -> float:
    """Axis velocity over mean velocity, (3n + 1)/(n + 1)."""
    return (3 * flow_index + 1) / (flow_index + 1)


def developed_velocity(flow_index: float, radius: Array) -> Array:
    """U = (3n + 1)/(n + 1) · (1 − R^((n+1)/n))."""
    return developed_centreline(flow_index) * (1 - radius ** (1 + 1 / flow_index))


def developed_slope(flow_index: float, radius: Array) -> Array:
    """dU/dR = −(3n + 1)/n · R^(1/n)."""
    return -(3 + 1 / flow_index) * radius ** (1 / flow_index)


def developed_fre(flow_index: float) -> float:
    """Fanning friction factor times Re_D = ρ u^(2−n) D^n / K, which is 2 (2 (3n + 1)/n)^n."""
    return float(2 * (6 + 2 / flow_index) ** flow_index)
