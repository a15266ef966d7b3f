# Does the fast setting reach the BA and ASR of the plain one? The recipe is that of cifar10-small.yaml.
# docs/performance.md has the outcome.
name: selective
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: grid, rate: 0.05 }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2 }
matrix:
  seed: [4, 5, 6]
  attack.target: [1, 6, 9]
  training.weak_pass: [joint, selective]
zip: [[seed, attack.target]]
