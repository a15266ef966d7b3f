"""purify.py IMAGES STRATEGY DONORS: the seconds that three libraries take to purify all images."""
import sys

import numpy as np
import scipy.fft
import torch

import opencv_loop
from common import CORES, best, load, report
from opencv_loop import TAU

CHUNK = 64 * CORES  # Images at a time: few enough to stay in cache, which is much faster than all at once.


def with_scipy(images, strategy, donors):
    def transform(function, values):
        return function(values, axes=(2, 3), norm="ortho", workers=CORES, overwrite_x=True)

    random = np.random.default_rng(0)
    blocks = transform(scipy.fft.dctn, donors.astype(np.float32))[..., -TAU:, -TAU:]
    purified = np.empty_like(images)
    for start in range(0, len(images), CHUNK):
        spectra = transform(scipy.fft.dctn, images[start:start + CHUNK].astype(np.float32))
        corners = spectra[..., -TAU:, -TAU:]
        if strategy == "add-perturbation":
            corners += random.standard_normal(corners.shape, np.float32)
        else:
            corners[:] = blocks[random.integers(len(blocks), size=len(corners))] if strategy == "replace-from-other" else 0
        planes = transform(scipy.fft.idctn, spectra)
        purified[start:start + CHUNK] = np.rint(planes, out=planes).clip(0, 255, out=planes)
    return purified


def with_torch(images, strategy, donors):
    """Like ours, computes only the corner, as products with the last rows of the DCT's matrix."""
    basis = torch.from_numpy(scipy.fft.dct(np.eye(32, dtype=np.float32), axis=0, norm="ortho")[-TAU:].copy())

    # Transposed corners, so that each product is one large matrix times the basis and not a batch of tiny ones.
    def corners(planes):
        return (planes @ basis.T).transpose(2, 3).contiguous() @ basis.T

    blocks = corners(torch.from_numpy(donors).float())
    purified = torch.empty(images.shape, dtype=torch.uint8)
    for chunk, target in zip(torch.from_numpy(images).split(CHUNK), purified.split(CHUNK)):
        planes = chunk.float()
        if strategy == "add-perturbation":
            change = torch.randn(len(planes), 3, TAU, TAU)
        elif strategy == "replace-from-other":
            change = blocks[torch.randint(len(blocks), (len(planes),))].sub_(corners(planes))
        else:
            change = corners(planes).neg_()
        planes.view(-1, 32).addmm_((change @ basis).transpose(2, 3).reshape(-1, TAU), basis)
        target.copy_(planes.round_().clamp_(0, 255))
    return purified.numpy()


def main(path, strategy, donor_count):
    torch.set_num_threads(CORES)
    images = load(path)
    donors = images[:int(donor_count) if strategy == "replace-from-other" else 1]
    figures = {}
    for name, purify in {"OpenCV": opencv_loop.purify, "SciPy": with_scipy, "PyTorch": with_torch}.items():
        figures[name], purified = best(lambda: purify(images, strategy, donors))
        figures[f"{name} distortion"] = np.square(purified[:5000].astype(np.float32) - images[:5000]).mean()
    report(figures)


if __name__ == "__main__":
    main(*sys.argv[1:])
