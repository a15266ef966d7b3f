# Small enough for a laptop's CPU. For firmer results: upure run experiment.yaml training.steps=1500
name: example-name
plugins: [bin]
base:
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 500, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate, flip: false }
matrix:
  dataset:
    - { use: shapes, labels: 200, size: 16 }
    - { use: example-name, labels: 20 }
