"""Suspects the images with the most fine detail, and hands on all with fewer grey levels. Save either, or both."""
import json, sys
from pathlib import Path
import numpy as np

folder = Path(sys.argv[-1])
job = json.loads((folder / "job.json").read_text())  # seed, classes, device, options
images = np.load(folder / "images.npy")  # N×H×W×C bytes; labeled.npy, labels.npy and model.onnx are there too

step = job["options"]["step"]
np.save(folder / "scores.npy", [np.abs(np.diff(image.astype(float), 2, axis=0)).mean() for image in images])
np.save(folder / "purified.npy", images // step * step + step // 2)
