# Accuracy on triggered images after UPure: the paper's non-target BA is ra. These jobs are also in cifar10.yaml.
name: paper-non-targeted
base:
  dataset: { use: cifar10, labels: 100 }
  attack: { use: grid, rate: 0.2%, target: 7 }
  defense: { use: upure, tau: 16 }
  model: { use: wrn, depth: 28, width: 2, usb_shortcuts: true }
  training: { steps: 200_000, batch: 64, learning_rate: 0.03, weight_decay: 0.001 }
matrix:
  algorithm: [mixmatch, remixmatch, uda, fixmatch, flexmatch]
  seed: [0, 1, 2]
rules:
  - { when: { algorithm: mixmatch }, set: { dataset.labels: 4000 } }
  - { when: { algorithm: [mixmatch, remixmatch] }, set: { algorithm.mixed_pass: chunks } }
  - { when: { algorithm: uda }, set: { algorithm.temperature: 1 } }
