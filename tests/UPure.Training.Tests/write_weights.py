"""Saves one resnet18 of torchvision in the ways that people do, with its logits for some images."""
import argparse, os

import numpy as np, torch, torchvision
from safetensors.torch import save_file

torch.manual_seed(0)
torch.set_num_threads(1)
model = torchvision.models.resnet18(num_classes=7)
with torch.no_grad():
    for layer in model.modules():
        if isinstance(layer, torch.nn.BatchNorm2d):
            layer.weight.uniform_(0.5, 1.5), layer.bias.normal_(0, 0.2)
            layer.momentum = 1
    model(torch.randn(8, 3, 64, 64))
    model.eval()
    images = {"colour": torch.randn(2, 3, 224, 224), "odd": torch.randn(5, 3, 37, 50), "grey": torch.randn(3, 1, 32, 32)}
    save_file({**images, **{f"{name}.logits": model(x.expand(-1, 3, -1, -1)) for name, x in images.items()}}, "truth.safetensors")

state = model.state_dict()
torch.save(state, "plain.pth")
save_file(state, "plain.safetensors", {"format": "pt"})
torch.save({name: t for name, t in state.items() if "tracked" not in name}, "old.pth", _use_new_zipfile_serialization=False)
torch.save({name: t.double() for name, t in state.items()}, "double.pt", pickle_protocol=4)
torch.save(
    {
        "epoch": 3, "best": np.float64(0.9), "args": argparse.Namespace(lr=0.1), "rng": np.random.get_state(),
        "optimizer": {"state": {0: {"momentum_buffer": torch.ones(3)}}},
        "state_dict": torch.nn.DataParallel(model).state_dict(),
    },
    "checkpoint.pth.tar",
)
torch.save(model.to(memory_format=torch.channels_last), "module.pt")
torch.save({**state, "layer1.2.conv1.weight": torch.ones(1), "bn1.bias": torch.ones(32), "layer4.1.bn2.bias": None}, "other.pth")


class Touches:
    def __reduce__(self):
        return os.mkdir, ("was-run",)


torch.save({"fc.bias": torch.ones(7), "extra": Touches()}, "calls.pth")
small = {"a.weight": torch.ones(4, 3).t(), "a.bias": torch.nn.Parameter(torch.ones(4))}
torch.save(small, "small.pth")
torch.save(small, "small-old.pth", _use_new_zipfile_serialization=False)
save_file({name: t.contiguous() for name, t in small.items()}, "small.safetensors")
