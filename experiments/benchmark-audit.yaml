# The audit's verdicts on some of the benchmark's models, before and after the defense. It shares their trainings.
# The rules were set on seeds 100 and 0.
name: benchmark-audit
base:
  dataset: { use: gtsrb, labels: 430 }
  attack.rate: 0.02
  defense: trusted-outliers
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8, unlabeled_weight: 2 }
  model: convnet
  training: { steps: 3000, batch: 32, learning_rate: 0.05, ema: 0.99, weak_pass: selective }
  metrics: { audit: true }
matrix:
  seed: [2]
  attack:
    - { use: sig, target: limit-30, amplitude: 24, frequency: 12 }
    - { use: texture, target: no-overtaking-trucks, amplitude: 20, angle: 0 }
    - { use: texture, target: road-works, amplitude: 20, angle: 45, low: 0.25, high: 0.35, spread: 20, waves: 8 }
    - { use: adaptive-waves, target: limit-80, triggers: 4, amplitude: 14, test_amplitude: 30, decoys: 0.8, rate: 0.1, source: any }
include:
  - { attack: { use: sig, rate: 0 }, defense: none, seed: 2 }
