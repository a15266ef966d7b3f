"""A purifier: takes the frequencies above a cutoff, in cycles a pixel, out of every image."""
import json, sys
from pathlib import Path
import numpy as np

folder = Path(sys.argv[-1])
cutoff = json.loads((folder / "job.json").read_text())["options"]["cutoff"]
pool = np.load(folder / "pool.npy")
rows, columns = (np.abs(np.fft.fftfreq(side)) for side in pool.shape[1:3])
kept = np.maximum.outer(rows, columns)[..., None] <= cutoff
purified = np.fft.ifft2(np.fft.fft2(pool, axes=(1, 2)) * kept, axes=(1, 2)).real
np.save(folder / "purified.npy", purified.round().clip(0, 255).astype(np.uint8))
