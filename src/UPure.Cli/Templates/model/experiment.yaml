# Small enough for a laptop's CPU. For firmer results: upure run experiment.yaml training.steps=1500
name: example-name
plugins: [bin]
base:
  dataset: { use: shapes, labels: 200, size: 16 }
  attack: { use: grid, rate: 0.07, target: disc }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  training: { steps: 500, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  model: [convnet, example-name]
