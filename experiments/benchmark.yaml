# Seven attacks against the defense that we recommend, with both controls. The attacks were checked, undefended, on seed 100.
# trusted-outliers was developed on that seed, with other triggers and the target keep-right. docs/results.md has the outcome.
name: benchmark
base:
  dataset: { use: gtsrb, labels: 430 }
  attack.rate: 0.02
  algorithm: { use: fixmatch, ratio: 3, threshold: 0.8, unlabeled_weight: 2 }
  model: convnet
  training: { steps: 3000, batch: 32, learning_rate: 0.05, ema: 0.99, weak_pass: selective }
matrix:
  seed: [0, 1, 2, 3, 4]
  attack:
    - { use: grid, target: priority-road }
    - { use: grid, target: priority-road, overflow: wrap, rate: 0.01 }
    - { use: sig, target: limit-30, amplitude: 24, frequency: 12 }
    - { use: texture, target: no-overtaking-trucks, amplitude: 20, angle: 0 }
    - { use: texture, target: road-works, amplitude: 20, angle: 45, low: 0.25, high: 0.35, spread: 20, waves: 8 }
    - { use: adaptive-waves, target: limit-80, triggers: 4, amplitude: 14, test_amplitude: 30, decoys: 0.8, rate: 0.1, source: any }
    - { use: adaptive-waves, target: no-overtaking, amplitude: 5 }
  defense: [none, trusted-outliers]
controls: true
