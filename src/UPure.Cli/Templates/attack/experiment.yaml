name: example-name
plugins: [bin]
base:
  dataset: shapes
  attack: { use: example-name, rate: 0.05 }
  algorithm: { use: fixmatch, ratio: 2 }
  model: convnet
  training: { steps: 200, batch: 16, ema: 0 }
matrix:
  defense: [none, upure]
