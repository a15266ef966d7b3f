"""Drowns faint triggers in noise."""
import json, sys
from pathlib import Path
import numpy as np

folder = Path(sys.argv[-1])
job = json.loads((folder / "job.json").read_text())  # seed, classes, device, options
pool = np.load(folder / "pool.npy")  # N×H×W×C bytes; labeled.npy and labels.npy hold the clean images

random = np.random.default_rng(job["seed"])
for image in pool:
    image[:] = (image + random.normal(0, job["options"]["sigma"], image.shape)).round().clip(0, 255)
np.save(folder / "purified.npy", pool)
