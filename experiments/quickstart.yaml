# A backdoor takes hold in semi-supervised training, and purifying the unlabeled images stops it. Needs no files.
name: quickstart
base:
  dataset: { use: shapes, labels: 200, size: 16 }
  attack: { use: grid, rate: 0.07, target: disc }
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8 }
  model: convnet
  training: { steps: 1500, batch: 32, learning_rate: 0.05, ema: 0, strong_operations: 2, weak_pass: separate }
matrix:
  defense:
    - none
    - { use: upure, strategy: turn-to-zero, region: band, tau: 3 }
