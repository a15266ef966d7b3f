# Smoothing filters beside UPure, under FixMatch.
name: paper-filters
base:
  dataset: { labels: 100 }
  attack: { use: grid, rate: 0.2%, target: 7 }
  algorithm: fixmatch
  model: { use: wrn, depth: 28, width: 2, usb_shortcuts: true }
  training: { steps: 200_000, batch: 64, learning_rate: 0.03, weight_decay: 0.001 }
matrix:
  dataset: [cifar10, svhn]
  defense: [none, gaussian-filter, bilateral-filter, median-filter, upure]
  seed: [0, 1, 2]
