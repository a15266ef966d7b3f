# The main table on SVHN.
name: paper-svhn
base:
  dataset: { use: svhn, labels: 100 }
  attack: { use: grid, rate: 0.2%, target: 7 }
  model: { use: wrn, depth: 28, width: 2, usb_shortcuts: true }
  training: { steps: 200_000, batch: 64, learning_rate: 0.03, weight_decay: 0.001 }
matrix:
  algorithm: [mixmatch, remixmatch, uda, fixmatch, flexmatch]
  defense: [none, fine-tuning, fine-pruning, nad, i-bau, depud, upure]
  seed: [0, 1, 2]
rules:
  - { when: { algorithm: [mixmatch, remixmatch] }, set: { dataset.labels: 250 } }
  - { when: { algorithm: [mixmatch, remixmatch] }, set: { algorithm.mixed_pass: chunks } }
  - { when: { algorithm: uda }, set: { algorithm.temperature: 1 } }
