# From labeled/CLASS/ and pool/ to a defended and audited model: upure run my-pool.yaml dataset.path=FOLDER
# docs/own-data.md goes through it.
name: my-pool
base:
  dataset: { use: folder, path: data, size: 32, labels: all }
  defense: trusted-outliers
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8, unlabeled_weight: 2 }
  model: convnet
  training: { steps: 3000, batch: 32, learning_rate: 0.05, ema: 0.99, weak_pass: selective }
  metrics: { audit: true }
