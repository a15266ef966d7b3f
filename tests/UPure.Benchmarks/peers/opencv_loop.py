"""UPure one channel at a time with OpenCV's DCT, which is how the paper's authors go about it."""
import cv2
import numpy as np

TAU = 16


def spectra(image):
    return [cv2.dct(plane) for plane in image.astype(np.float32)]


def purify(images, strategy, donors=()):
    random = np.random.default_rng(0)
    blocks = [[spectrum[-TAU:, -TAU:] for spectrum in spectra(donor)] for donor in donors]
    purified = np.empty_like(images)
    for index, image in enumerate(images):
        donor = blocks[random.integers(len(blocks))] if strategy == "replace-from-other" else None
        for channel, spectrum in enumerate(spectra(image)):
            if strategy == "add-perturbation":
                spectrum[-TAU:, -TAU:] += random.standard_normal((TAU, TAU), np.float32)
            else:
                spectrum[-TAU:, -TAU:] = donor[channel] if donor else 0
            purified[index, channel] = cv2.add(cv2.idct(spectrum), 0, dtype=cv2.CV_8U)  # Rounds and clips in one call.
    return purified
