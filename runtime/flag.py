"""The stop flag: a small array through which Python and compiled kernels share a budget's state."""

import numpy as np
from numpy.typing import NDArray

Flag = NDArray[np.int64]

# Its two cells. Each look at a flag in the state COUNTING uses up one step of work.
STATE, STEPS_LEFT = 0, 1
# The states. A flag is raised when its state is positive.
COUNTING, RUNNING, EXHAUSTED, CANCELLED = -1, 0, 1, 2


def new_flag() -> Flag:
    return np.array([RUNNING, 0], np.int64)


NEVER_RAISED = new_flag()  # for kernel calls that are too short to be worth a budget
