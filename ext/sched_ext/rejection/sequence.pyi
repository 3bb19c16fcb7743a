import numpy as np
from numpy.typing import NDArray

from sched_ext.rejection.model import Model

def objective_of(model: Model, jobs: NDArray[np.int32]) -> int | None: ...
