"""What the peers share: reading CIFAR's binary layout, timing, and the report that the benchmarks read."""
import json
import os
import sys
import time

import numpy as np

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
LIBRARIES = {"cv2": "OpenCV", "numpy": "NumPy", "PIL": "Pillow", "scipy": "SciPy", "skimage": "scikit-image", "torch": "PyTorch"}


def load(path):
    """The images as N×3×32×32 bytes."""
    return np.ascontiguousarray(np.fromfile(path, np.uint8).reshape(-1, 3073)[:, 1:]).reshape(-1, 3, 32, 32)


def best(work, runs=3):
    """The shortest of several runs in seconds, and what the last one returned."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def report(figures):
    versions = [f"{name} {sys.modules[module].__version__}" for module, name in LIBRARIES.items() if module in sys.modules]
    print(json.dumps({"figures": {name: float(value) for name, value in figures.items()}, "versions": versions}))
