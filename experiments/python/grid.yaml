# Two defenses in Python and a built-in one, against a ready-made attack, on an imported network. It runs the scripts beside it.
# In this folder: python prepare.py && upure run grid.yaml
name: python
base:
  dataset: { use: folder, path: digits.npz, labels: 100 }
  attack: { use: files, path: attack.npz, target: 0 }
  model: { use: onnx, file: net.onnx }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  training: { steps: 500, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate, flip: false }
matrix:
  defense:
    - none
    - { use: command, kind: filter, run: python roughness.py, drop: 10% }
    - { use: command, kind: purifier, run: python low_pass.py, options: { cutoff: 0.35 } }
    - gaussian-filter
