# Trains the backdoored network that patch.yaml defends, on the copy of CIFAR-10 that plant.py makes. Give it as dataset.path.
name: plant
base:
  dataset: { use: cifar10, labels: all }
  attack: { use: badnets, rate: 0, target: 7 }   # only measures: the poison is in the files
  algorithm: supervised
  model: convnet
  training: { steps: 3200, batch: 32, learning_rate: 0.05, ema: 0 }
