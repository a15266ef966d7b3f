"""fidelity.py ORIGINALS CHANGED: the seconds that scikit-image takes for the PSNR and SSIM of each changed image, on all cores."""
import multiprocessing
import sys

import numpy as np
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

from common import CORES, best, load, report


def measure(originals, changed):
    return [
        (peak_signal_noise_ratio(first, second), structural_similarity(first, second, channel_axis=0))
        for first, second in zip(originals, changed)
    ]


def main(originals_path, changed_path):
    changed = load(changed_path)
    originals = load(originals_path)[:len(changed)]
    with multiprocessing.Pool(CORES) as pool:
        seconds, parts = best(lambda: pool.starmap(measure, zip(np.array_split(originals, CORES), np.array_split(changed, CORES))))
    psnr, ssim = np.concatenate(parts).mean(axis=0)
    report({"seconds": seconds, "psnr": psnr, "ssim": ssim})


if __name__ == "__main__":
    main(*sys.argv[1:])
