# The main table on CIFAR-100, where the paper leaves out UDA and FlexMatch.
name: paper-cifar100
base:
  dataset: { use: cifar100, labels: 2500 }
  attack: { use: grid, rate: 0.2%, target: 7 }
  model: { use: wrn, depth: 28, width: 8, usb_shortcuts: true }
  training: { steps: 200_000, batch: 64, learning_rate: 0.03, weight_decay: 0.001 }
matrix:
  algorithm: [mixmatch, remixmatch, fixmatch]
  defense: [none, fine-tuning, fine-pruning, nad, i-bau, depud, upure]
  seed: [0, 1, 2]
rules:
  - { when: { algorithm: mixmatch }, set: { dataset.labels: 10_000 } }
  - { when: { algorithm: [mixmatch, remixmatch] }, set: { algorithm.mixed_pass: chunks } }
  - { when: { algorithm: mixmatch }, set: { algorithm.unlabeled_weight: 150 } }
