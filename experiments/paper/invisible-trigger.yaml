# All defenses against triggers in the frequency domain. The paper has one row for both attacks and names no algorithm;
# the row that it sets beside them is that of FixMatch.
name: paper-invisible-trigger
base:
  dataset: { use: cifar10, labels: 100 }
  attack: { rate: 0.2%, target: 7 }
  algorithm: fixmatch
  model: { use: wrn, depth: 28, width: 2, usb_shortcuts: true }
  training: { steps: 200_000, batch: 64, learning_rate: 0.03, weight_decay: 0.001 }
matrix:
  attack: [ftrojan, ctrl]
  defense: [none, fine-tuning, fine-pruning, nad, i-bau, depud, upure]
  seed: [0, 1, 2]
