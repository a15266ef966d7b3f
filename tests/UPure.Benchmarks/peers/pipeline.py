"""pipeline.py IMAGES PROCESSES: loads, purifies with OpenCV and measures with scikit-image. The caller times the whole process."""
import multiprocessing
import sys

import numpy as np

from common import load, report
from fidelity import measure
from opencv_loop import purify


def purify_and_measure(images):
    return measure(images, purify(images, "turn-to-zero"))


def main(path, processes):
    images = load(path)
    if processes == "1":
        pairs = purify_and_measure(images)
    else:
        with multiprocessing.Pool(int(processes)) as pool:
            pairs = np.concatenate(pool.map(purify_and_measure, np.array_split(images, 8 * int(processes))))
    psnr, ssim = np.mean(pairs, axis=0)
    report({"psnr": psnr, "ssim": ssim})


if __name__ == "__main__":
    main(*sys.argv[1:])
