# Does the texture take hold? Its defaults were chosen on seed 0. The recipe is that of cifar10-small.yaml.
name: texture
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: texture, target: 7 }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  attack.rate: [0, 0.05]
