"""Developing laminar flow of a power-law fluid in a tube, by the generalized integral transform technique."""

from rheoduct.entrance.flow import (
    FLOW_INDEX_RANGE,
    MAX_STATIONS,
    TERMS_RANGE,
    TOLERANCE_RANGE,
    X_PLUS_RANGE,
    EntranceFlow,
    entrance_flow,
)
from rheoduct.entrance.tube import TubeEntrance, outlet_x_plus, tube_entrance

__all__ = [
    "FLOW_INDEX_RANGE",
    "MAX_STATIONS",
    "TERMS_RANGE",
    "TOLERANCE_RANGE",
    "X_PLUS_RANGE",
    "EntranceFlow",
    "TubeEntrance",
    "entrance_flow",
    "outlet_x_plus",
    "tube_entrance",
]
