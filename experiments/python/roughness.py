"""A filter: suspects the images whose neighbouring pixels differ most."""
import sys
from pathlib import Path
import numpy as np

folder = Path(sys.argv[-1])
pool = np.load(folder / "pool.npy").astype(float)
np.save(folder / "scores.npy", np.abs(np.diff(pool, axis=1)).mean((1, 2, 3)))
