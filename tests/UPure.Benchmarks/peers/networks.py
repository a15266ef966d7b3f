"""The networks of the step benchmarks, layer for layer as in UPure's models."""
from torch import nn


def convnet():
    layers, widths = [], [3, 16, 32, 64, 64]
    for stage, (inputs, outputs) in enumerate(zip(widths, widths[1:])):
        layers += [nn.Conv2d(inputs, outputs, 3, padding=1, bias=False), *([nn.MaxPool2d(2)] if stage < 3 else [])]
        layers += [nn.BatchNorm2d(outputs), nn.ReLU(inplace=True)]
    return nn.Sequential(*layers, *head(widths[-1]))


def wrn():
    """WRN-28-2."""
    layers, width = [nn.Conv2d(3, 16, 3, padding=1)], 16
    for outputs, stride in (32, 1), (64, 2), (128, 2):
        layers += [Block(width, outputs, stride), *(Block(outputs, outputs, 1) for _ in range(3))]
        width = outputs
    return nn.Sequential(*layers, activation(width), *head(width))


def resnet18():
    import torchvision

    return torchvision.models.resnet18(num_classes=10)


def head(width):
    return nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Linear(width, 10)


def activation(width):
    return nn.Sequential(nn.BatchNorm2d(width, momentum=0.001), nn.LeakyReLU(0.1, inplace=True))


class Block(nn.Module):
    def __init__(self, inputs, outputs, stride):
        super().__init__()
        self.activate = activation(inputs)
        self.residual = nn.Sequential(
            nn.Conv2d(inputs, outputs, 3, stride, 1, bias=False), activation(outputs), nn.Conv2d(outputs, outputs, 3, 1, 1, bias=False)
        )
        self.shortcut = None if inputs == outputs else nn.Conv2d(inputs, outputs, 1, stride, bias=False)

    def forward(self, maps):
        activated = self.activate(maps)
        return self.residual(activated) + (maps if self.shortcut is None else self.shortcut(activated))
