"""Suspects the images with the most fine detail. The highest scores are dropped."""
import json, sys
from pathlib import Path
import numpy as np

folder = Path(sys.argv[-1])
job = json.loads((folder / "job.json").read_text())  # seed, classes, device, options
pool = np.load(folder / "pool.npy")  # N×H×W×C bytes; labeled.npy and labels.npy hold the clean images

detail = [np.abs(np.diff(image.astype(float), job["options"]["order"], axis=0)).mean() for image in pool]
np.save(folder / "scores.npy", detail)
