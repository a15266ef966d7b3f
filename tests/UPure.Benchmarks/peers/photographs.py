"""photographs.py IN OUT: zeroes the corner of each image's DCT and writes PNG, with a process for each core. The caller times it."""
import multiprocessing
import sys
from pathlib import Path

import cv2
import numpy as np
import scipy.fft

from common import CORES, report


def purify(source, target):
    image = cv2.imread(str(source), cv2.IMREAD_ANYCOLOR)
    planes = np.ascontiguousarray(np.atleast_3d(image).transpose(2, 0, 1), np.float32)
    tau = min(image.shape[:2]) // 2
    spectra = scipy.fft.dctn(planes, axes=(1, 2), norm="ortho", overwrite_x=True)
    spectra[:, -tau:, -tau:] = 0
    planes = scipy.fft.idctn(spectra, axes=(1, 2), norm="ortho", overwrite_x=True)
    purified = cv2.merge([cv2.add(plane, 0, dtype=cv2.CV_8U) for plane in planes])  # Rounds and clips in one call.
    cv2.imwrite(str(target), purified)
    return cv2.norm(image, purified, cv2.NORM_L2SQR) / image.size


def main(source, target):
    Path(target).mkdir(exist_ok=True)
    files = [(file, Path(target, file.stem + ".png")) for file in Path(source).rglob("*") if file.is_file()]
    with multiprocessing.Pool(CORES, cv2.setNumThreads, [1]) as pool:
        report({"distortion": np.mean(pool.starmap(purify, files, chunksize=4))})


if __name__ == "__main__":
    main(*sys.argv[1:])
