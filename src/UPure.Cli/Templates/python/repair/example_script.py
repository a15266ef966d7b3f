"""Cuts the largest weights of each layer down to a quantile."""
import json, sys
from pathlib import Path
import numpy as np

folder = Path(sys.argv[-1])
job = json.loads((folder / "job.json").read_text())  # seed, classes, device, options
weights = dict(np.load(folder / "weights.npz"))  # the state dict; labeled.npy, labels.npy and model.onnx are there too

for name, weight in weights.items():
    if weight.ndim > 1:
        limit = np.quantile(np.abs(weight), job["options"]["quantile"])
        weights[name] = weight.clip(-limit, limit)
np.savez(folder / "repaired.npz", **weights)
