"""Checks each ONNX file here, and writes ONNX Runtime's logits for the images in x.bin."""
from pathlib import Path
import numpy as np, onnx, onnxruntime

images = np.fromfile("x.bin", np.float32).reshape(-1, 3, 32, 32)
for file in Path().glob("*.onnx"):
    onnx.checker.check_model(file, full_check=True)
    onnxruntime.InferenceSession(file).run(["logits"], {"images": images})[0].tofile(file.with_suffix(".bin"))
