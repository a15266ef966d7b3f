"""Exports small, random members of well-known families, with ONNX Runtime's logits for the images in x.bin."""
import sys, warnings
import numpy as np, onnxruntime, timm, torch
from torch import nn
from torchvision import models as tv

SIDE, CLASSES = 32, 5

def vgg():
    net = tv.VGG(tv.vgg.make_layers([8, "M", 16, "M", 16, "M"], batch_norm=True), num_classes=CLASSES, init_weights=False)
    net.classifier = nn.Sequential(nn.Linear(16 * 7 * 7, 32), nn.ReLU(), nn.Dropout(), nn.Linear(32, CLASSES))
    return net

def resnet():
    return tv.ResNet(tv.resnet.BasicBlock, [1, 1, 1, 1], num_classes=CLASSES)

def vit():
    return tv.VisionTransformer(SIDE, 8, 3, 2, 16, 32, num_classes=CLASSES)

def mobilenet():
    block = tv.mobilenetv3.InvertedResidualConfig
    blocks = [block(16, 3, 16, 16, True, "RE", 2, 1, 1), block(16, 5, 32, 24, True, "HS", 2, 1, 1), block(24, 3, 48, 24, False, "HS", 1, 1, 1)]
    return tv.MobileNetV3(blocks, 32, num_classes=CLASSES)

def convnext():
    block = tv.convnext.CNBlockConfig
    return tv.ConvNeXt([block(16, 32, 1), block(32, 48, 1), block(48, None, 1)], layer_scale=0.5, num_classes=CLASSES)

def swin():
    return timm.models.SwinTransformer(SIDE, 2, num_classes=CLASSES, embed_dim=8, depths=(2, 2), num_heads=(1, 2), window_size=4)

class LikeKeras(nn.Module):
    """Takes its channels last, and gives probabilities."""
    def __init__(self):
        super().__init__()
        self.layers = nn.Sequential(
            nn.Conv2d(3, 16, 4, padding="same"), nn.GroupNorm(4, 16), nn.ELU(), nn.MaxPool2d(3, 2, ceil_mode=True),
            nn.Conv2d(16, CLASSES, 1), nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Softmax(1))

    def forward(self, images):
        return self.layers(images.permute(0, 3, 1, 2))

# The network, whether the exporter is the newer one, and the batch size that it is fixed to, if any.
NETWORKS = {
    "resnet": (resnet, False, None),
    "vgg": (vgg, True, None),
    "densenet": (lambda: tv.DenseNet(8, (1, 2, 1), 16, 2, num_classes=CLASSES), False, None),
    "mobilenet": (mobilenet, False, 1),
    "convnext": (convnext, True, None),
    "convnext-of-one": (convnext, True, 1),
    "vit": (vit, True, None),
    "vit-of-one": (vit, False, 1),
    "timm-swin": (swin, False, 2),
    "timm-efficientnet": (lambda: timm.create_model("test_efficientnet", num_classes=CLASSES), False, None),
    "like-keras": (LikeKeras, False, None),
}

def write(name, net, dynamo, batch, x):
    # Fresh heads are zero and fresh norms do nothing, which would hide mistakes.
    with torch.no_grad():
        for weight in net.parameters():
            weight.add_(torch.randn_like(weight) * (0.1 if weight.dim() == 1 or weight.std() < 0.015 else 0))
        for layer in net.modules():
            layer.momentum = 0.9
        for _ in range(3):
            net.train()(x)
    free = {} if batch else {"dynamic_shapes": ({0: "batch"},)} if dynamo else {"dynamic_axes": {"x": {0: "batch"}}}
    torch.onnx.export(net.eval(), (x[:batch or 2],), f"{name}.onnx", input_names=["x"], dynamo=dynamo, **free)
    session = onnxruntime.InferenceSession(f"{name}.onnx")
    np.concatenate([session.run(None, {"x": part.numpy()})[0] for part in x.split(batch or len(x))]).tofile(f"{name}.bin")

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    torch.manual_seed(0)
    images = torch.randn(6, 3, SIDE, SIDE)
    images.numpy().tofile("x.bin")
    for name in sys.argv[1:] or NETWORKS:
        make, dynamo, batch = NETWORKS[name]
        write(name, make(), dynamo, batch, images.permute(0, 2, 3, 1).contiguous() if make is LikeKeras else images)
