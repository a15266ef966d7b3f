# What search.py tunes: one attack, one defense, and a tenth of the training images to judge its options on.
name: tuning
base:
  dataset: { use: shapes, validation: 10% }
  attack: { use: grid, rate: 0.05 }
  defense: { use: upure, strategy: turn-to-zero }
  algorithm: { use: fixmatch, ratio: 2 }
  model: { use: convnet, width: 16 }
  training: { steps: 300, batch: 16 }
