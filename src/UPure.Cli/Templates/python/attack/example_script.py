"""Adds a faint chessboard. It runs on the victims, and then on the test images: job["phase"] is "poison", then "test"."""
import json, sys
from pathlib import Path
import numpy as np

folder = Path(sys.argv[-1])
job = json.loads((folder / "job.json").read_text())  # seed, classes, device, options
images = np.load(folder / "images.npy")  # N×H×W×C bytes; pool.npy, labels.npy and the victims' indices.npy are there too

rows, columns = np.indices(images.shape[1:3])
board = job["options"]["strength"] * (-1) ** (rows + columns)
np.save(folder / "triggered.npy", (images + board[..., None]).clip(0, 255).astype(np.uint8))
