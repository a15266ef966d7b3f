"""Saves one resnet18 of torchvision in the ways that people do, with its logits for some images."""
import argparse, functools, io, os, pickle, struct, tarfile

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
settings = {"scaling": torchvision.transforms.InterpolationMode.BICUBIC, "optimizer": functools.partial(torch.optim.SGD, lr=1)}
torch.save({"state_dict": state, "settings": settings, "images": {i: {"file": f"{i}.png", "box": [i]} for i in range(80_000)}}, "lightning.ckpt")
torch.save([3, state], "list.pt")
averaged = {f"module.{name}": t for name, t in {**state, "fc.bias": torch.arange(7.0)}.items()}
torch.save({"model": {**state, "fc.bias": torch.zeros(7)}, "ema_model": averaged}, "both.pth")
narrow = {kind: torch.arange(256).byte().view(getattr(torch, f"float8_{kind}")) for kind in ("e4m3fn", "e5m2")}
narrow |= {f"{kind}.wide": t.float() for kind, t in narrow.items()}
torch.save(narrow, "eight-bits.pt")
save_file(narrow, "eight-bits.safetensors")


class ByKey(pickle.Pickler):
    def persistent_id(self, value):
        return str(id(value)) if torch.is_tensor(value) else None


# PyTorch can no longer write its first format, but still reads it.
floats = {name: t for name, t in state.items() if t.is_floating_point()}
members = {name: io.BytesIO() for name in ("storages", "tensors", "pickle")}
for part in "storages", "tensors":
    pickle.dump(len(floats), members[part], 2)
for t in floats.values():
    members["storages"].write(pickle.dumps((id(t) + 1, "cpu", torch.FloatStorage), 2) + struct.pack("<q", t.numel()) + t.numpy().tobytes())
    members["tensors"].write(pickle.dumps((id(t), id(t) + 1, None), 2) + np.int64([t.dim(), *t.shape, *t.stride(), 0]).tobytes())
pickle.dump([], members["storages"], 2)
ByKey(members["pickle"], 2).dump(floats)
with tarfile.open("tar.pth", "w") as tar:
    for name, content in members.items():
        entry = tarfile.TarInfo(name)
        entry.size = content.tell()
        tar.addfile(entry, io.BytesIO(content.getvalue()))
assert torch.equal(torch.load("tar.pth", weights_only=False)["fc.weight"], state["fc.weight"])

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
