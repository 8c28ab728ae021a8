"""The type of the arrays that analyses pass around. Importing this imports NumPy."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
