"""Writes small data sets with the tools that write the real ones. Samples.cs holds the same two formulas."""
import gzip
import os
import pickle
import shutil
import struct
import tarfile

import numpy as np
import scipy.io
from PIL import Image


def images(first, count, side=32, channels=3):
    n, c, row, column = np.ogrid[first:first + count, :channels, :side, :side]
    return ((7 * n + 50 * c + 3 * row + column) % 256).astype(np.uint8)


def labels(first, count, classes=10):
    return [(33 * n + 1) % classes for n in range(first, first + count)]


def create(path):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    return open(path, "wb")


def write(path, content):
    with create(path) as file:
        file.write(content)


class Python2Pickler(pickle._Pickler):
    """Python 2, which wrote the published files, stores text and bytes alike."""

    def save_string(self, value):
        value = value.encode() if isinstance(value, str) else value
        self.write(pickle.BINSTRING + struct.pack("<i", len(value)) + value)

    dispatch = {**pickle._Pickler.dispatch, str: save_string, bytes: save_string}


class Command:
    def __reduce__(self):
        return os.mkdir, (os.path.abspath("executed"),)


def cifar(root, binary, python, parts, key, classes, coarse):
    for name, first, count in parts:
        data, fine = images(first, count).reshape(count, -1), labels(first, count, classes)
        write(f"{root}/binary/{binary}/{name}.bin", b"".join(coarse + bytes([y]) + x.tobytes() for x, y in zip(data, fine)))
        batch = {"data": data, key: fine, "filenames": ["a.png"] * count}
        with create(f"{root}/python2/{python}/{name}") as file:
            Python2Pickler(file, 2).dump(batch)
        for protocol in (2, 4, 5):
            write(f"{root}/protocol{protocol}/{name}", pickle.dumps(batch, protocol))
        write(f"{root}/resaved/{name}", pickle.dumps({b"data": np.asfortranarray(data), key.encode(): np.array(fine)}))
        write(f"{root}/scalars/{name}", pickle.dumps({"data": data, key: list(np.array(fine))}))
        write(f"{root}/command/{name}", pickle.dumps({**batch, "more": Command()}))


def pack(folder):
    for kind in ("gztar", "zip"):
        shutil.make_archive(f"packed/{folder}", kind, folder)
    with tarfile.open(f"packed/{folder}.tar", "w", format=tarfile.GNU_FORMAT) as archive:
        archive.add(folder, ".")


TRAIN, TEST, MORE = (0, 6), (100, 3), (200, 2)
batches = [("data_batch_1", 0, 2), ("data_batch_2", 2, 3), ("data_batch_10", 5, 1), ("test_batch", *TEST)]
cifar("cifar10", "cifar-10-batches-bin", "cifar-10-batches-py", batches, "labels", 10, b"")
cifar("cifar100", "cifar-100-binary", "cifar-100-python", [("train", *TRAIN), ("test", *TEST)], "fine_labels", 100, b"\x13")

for name, split in (("train", TRAIN), ("test", TEST), ("extra", (6, 4))):
    x, y = images(*split).transpose(2, 3, 1, 0), np.array([[digit or 10] for digit in labels(*split)])
    for kind, compress, stored in (("plain", False, np.uint8), ("compressed", True, np.uint8), ("double", True, float)):
        with create(f"svhn/{kind}/{name}_32x32.mat") as file:
            scipy.io.savemat(file, {"note": "text", "X": x, "y": y.astype(stored)}, do_compression=compress)

for name, split in (("train", TRAIN), ("test", TEST), ("unlabeled", MORE)):
    write(f"stl10/plain/stl10_binary/{name}_X.bin", images(*split, side=96).transpose(0, 1, 3, 2).tobytes())
    if split is not MORE:
        write(f"stl10/plain/stl10_binary/{name}_y.bin", bytes(y + 1 for y in labels(*split)))

for name, split in (("train", TRAIN), ("t10k", TEST)):
    for part, content in (
        ("images-idx3", struct.pack(">4i", 0x803, split[1], 28, 28) + images(*split, side=28, channels=1).tobytes()),
        ("labels-idx1", struct.pack(">2i", 0x801, split[1]) + bytes(labels(*split))),
    ):
        write(f"fashion-mnist/gzipped/{name}-{part}-ubyte.gz", gzip.compress(content, mtime=0))
        write(f"fashion-mnist/plain/{name}-{part.replace('-', '.')}-ubyte", content)

for folder in ("cifar10/binary", "cifar10/python2", "cifar100/python2", "svhn/compressed", "stl10/plain", "fashion-mnist/gzipped"):
    pack(folder)

photo = Image.fromarray(np.random.default_rng(0).integers(0, 256, (40, 70, 3), dtype=np.uint8))
photo.save("photo.png")
for side in (12, 40, 64):
    photo.resize((side, side), Image.BILINEAR, box=(15, 0, 55, 40)).save(f"photo-{side}.png")

signs = [f"Final_Training/Images/{name}" for name in ("00000/00000_00000", "00000/00001_00029", "00007/00000_00000", "00042/00000_00000")]
with create("gtsrb/expected.bin") as expected:
    for at, name in enumerate(signs + ["Final_Test/Images/00000", "Final_Test/Images/00001"]):
        sign = photo.crop((at, 0, 25 + 9 * at, 40 - 3 * at))
        with create(f"gtsrb/plain/GTSRB/{name}.ppm") as file:
            sign.save(file, "PPM")
        expected.write(np.asarray(sign.resize((32, 32), Image.BILINEAR)).transpose(2, 0, 1).tobytes())
write("gtsrb/plain/GT-final_test.csv", b"Filename;Width;Height;ClassId\n00000.ppm;61;28;16\n00001.ppm;70;25;1\n")
for name, part in (("Training_Images", "GTSRB/Final_Training"), ("Test_Images", "GTSRB/Final_Test"), ("Test_GT", "GT-final_test.csv")):
    shutil.make_archive(f"gtsrb/zipped/GTSRB_Final_{name}", "zip", "gtsrb/plain", part)
