"""The array types of the library."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Values = Any
"""A number or an array of them. Formulas take either and give the same back; a lone number is much quicker."""
