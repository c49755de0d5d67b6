"""The rate table, the curve through it, and areas under that curve."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Conversions and steps this close are the same: in floating point 1 - 0.8 is not 0.2.
X_TOLERANCE = 1e-9
