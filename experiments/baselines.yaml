# Every baseline defense, at its defaults, against the backdoor of cifar10-small.yaml.
name: baselines
base:
  dataset: { use: cifar10, labels: 1000 }
  attack: { use: grid, rate: 0.05, target: 7 }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  defense: [none, fine-tuning, fine-pruning, nad, i-bau, depud, gaussian-filter, bilateral-filter, median-filter]
