name: example-name
plugins: [bin]
base:
  dataset: shapes
  attack: { use: grid, rate: 0.05 }
  model: convnet
  training: { steps: 200, batch: 16, ema: 0 }
matrix:
  algorithm: [supervised, example-name]
