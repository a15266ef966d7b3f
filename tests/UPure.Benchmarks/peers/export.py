"""export.py MODEL FILE: writes one of the peers' networks as ONNX, with its batch norms."""
import sys

import torch

import networks
from common import report

torch.manual_seed(0)
network = getattr(networks, sys.argv[1])().eval()
torch.onnx.export(network, (torch.zeros(1, 3, 32, 32),), sys.argv[2], dynamo=False, do_constant_folding=False)
report({})
