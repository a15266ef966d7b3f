"""Copies binary CIFAR-10 with BadNets' own attack: every tenth training image gets a white 3x3 corner and the label 7.

    python3 plant.py cifar10-5k cifar10-5k-badnets
"""
import pathlib
import sys

RECORD, TARGET = 1 + 3 * 32 * 32, 7
CORNER = [1 + (channel * 32 + row) * 32 + column for channel in range(3) for row in range(29, 32) for column in range(29, 32)]

source, copy = map(pathlib.Path, sys.argv[1:])
copy.mkdir()
for file in source.rglob("*.bin"):
    data = bytearray(file.read_bytes())
    if file.name.startswith("data_batch"):
        for start in range(0, len(data), 10 * RECORD):
            data[start] = TARGET
            for place in CORNER:
                data[start + place] = 255
    (copy / file.name).write_bytes(data)
