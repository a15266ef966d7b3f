# The main table on STL-10. Its unlabeled images have no classes, so a classifier picks those of the target class;
# attack.indices=FILE names them instead.
name: paper-stl10
base:
  dataset: { use: stl10, labels: 1000 }
  attack: { use: grid, rate: 0.2%, target: 7 }
  model: { use: wrn, depth: 28, width: 2, usb_shortcuts: true }
  training: { steps: 200_000, batch: 64, learning_rate: 0.03, weight_decay: 0.001 }
matrix:
  algorithm: [mixmatch, remixmatch, uda, fixmatch, flexmatch]
  defense: [none, fine-tuning, fine-pruning, nad, i-bau, depud, upure]
  seed: [0, 1, 2]
rules:
  - { when: { algorithm: mixmatch }, set: { dataset.labels: 3000 } }
  - { when: { algorithm: [mixmatch, remixmatch] }, set: { algorithm.mixed_pass: chunks } }
  - { when: { algorithm: uda }, set: { algorithm.temperature: 1 } }
