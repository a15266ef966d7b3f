# A backdoor takes hold in semi-supervised training, and purifying the unlabeled images stops it. It needs no files.
# The data and the strong trigger are chosen to show this in under a minute; it is a demonstration, not evidence.
name: quickstart
base:
  dataset: { use: shapes, labels: 200, size: 16 }
  attack: { use: grid, intensity: 60, rate: 0.07, target: disc }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 600, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  defense:
    - none
    - { use: upure, strategy: notch }
