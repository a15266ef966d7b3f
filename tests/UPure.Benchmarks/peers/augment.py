"""augment.py IMAGES COUNT OPERATIONS: the seconds that Pillow takes for a weak and a strong view of so many images."""
import random
import sys
from random import uniform

import numpy as np
from PIL import Image, ImageDraw, ImageEnhance, ImageOps

from common import best, load, report

SIDE, PADDING = 32, 4
MIRRORED = np.pad(np.arange(SIDE), PADDING, mode="reflect")


def affine(image, *matrix):
    return image.transform(image.size, Image.Transform.AFFINE, matrix)


OPERATIONS = [
    lambda image: image,
    ImageOps.autocontrast,
    ImageOps.equalize,
    lambda image: ImageEnhance.Brightness(image).enhance(uniform(0.05, 0.95)),
    lambda image: ImageEnhance.Color(image).enhance(uniform(0.05, 0.95)),
    lambda image: ImageEnhance.Contrast(image).enhance(uniform(0.05, 0.95)),
    lambda image: ImageEnhance.Sharpness(image).enhance(uniform(0.05, 0.95)),
    lambda image: ImageOps.posterize(image, random.randrange(4, 8)),
    lambda image: ImageOps.solarize(image, uniform(0, 256)),
    lambda image: image.rotate(uniform(-30, 30)),
    lambda image: affine(image, 1, uniform(-0.3, 0.3), 0, 0, 1, 0),
    lambda image: affine(image, 1, 0, 0, uniform(-0.3, 0.3), 1, 0),
    lambda image: affine(image, 1, 0, uniform(-0.3, 0.3) * SIDE, 0, 1, 0),
    lambda image: affine(image, 1, 0, 0, 0, 1, uniform(-0.3, 0.3) * SIDE),
]


def interleaved(images):
    return np.ascontiguousarray(images.transpose(0, 2, 3, 1))


def weak(pixels):
    """Pillow cannot pad by reflection, so NumPy picks the rows and columns."""
    top, left = random.randint(0, 2 * PADDING), random.randint(0, 2 * PADDING)
    columns = MIRRORED[left:left + SIDE]
    return pixels.take(MIRRORED[top:top + SIDE], 0).take(columns if random.random() < 0.5 else columns[::-1], 1)


def strong(pixels, operations):
    image = Image.fromarray(weak(pixels))
    for operation in random.choices(OPERATIONS, k=operations):
        image = operation(image)
    side = uniform(0, 0.5) * SIDE
    left, top = (int(max(0, uniform(1, SIDE) - side / 2)) for _ in range(2))
    ImageDraw.Draw(image).rectangle((left, top, left + side, top + side), (125, 123, 114))
    return np.asarray(image)


def main(path, count, operations):
    images = interleaved(load(path)[:int(count)])

    def view_all():
        for pixels in images:
            weak(pixels)
            strong(pixels, int(operations))

    report({"seconds": best(view_all)[0]})


if __name__ == "__main__":
    main(*sys.argv[1:])
