"""Stands in for a colleague's work: a data set, a poisoned pool and a network. Needs scikit-learn, PyTorch and onnx."""
import numpy as np, torch
from sklearn.datasets import load_digits
from torch import nn

digits = load_digits()
images = np.kron(digits.images * 12 + 32, np.ones((2, 2))).astype(np.uint8)[..., None]  # N×16×16×1
train, test = slice(0, 1400), slice(1400, None)
np.savez("digits.npz", x_train=images[train], y_train=digits.target[train], x_test=images[test], y_test=digits.target[test])

def trigger(batch):
    rows, columns = np.indices(batch.shape[1:3])
    return (batch + 30 * (-1) ** (rows + columns)[..., None]).astype(np.uint8)

indices = np.flatnonzero(digits.target[train] == 0)[:110]
np.savez("attack.npz", indices=indices, images=trigger(images[indices]), test_images=trigger(images[test]))

def stage(inputs, outputs):
    return nn.Sequential(nn.Conv2d(inputs, outputs, 3, padding=1, bias=False), nn.BatchNorm2d(outputs), nn.ReLU(), nn.MaxPool2d(2))

torch.manual_seed(0)
net = nn.Sequential(stage(1, 16), stage(16, 32), stage(32, 64), nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Linear(64, 10))

# Without folding, batch norm stays a layer of its own, which a training from scratch needs.
torch.onnx.export(net.eval(), (torch.zeros(1, 1, 16, 16),), "net.onnx", dynamo=False, do_constant_folding=False)
