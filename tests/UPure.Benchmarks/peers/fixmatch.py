"""fixmatch.py IMAGES MODEL BATCH RATIO STEPS: the seconds of one FixMatch step in a loop built like USB's.

That is: Pillow views made by DataLoader workers, one joint float32 pass, Nesterov SGD on a cosine schedule, and a weight average.
"""
import math
import sys
import time

import numpy as np
import torch
from torch.nn import functional
from torch.utils.data import DataLoader, Dataset, RandomSampler

import networks
from augment import interleaved, strong, weak
from common import CORES, load, report

WARM_UP, OPERATIONS, THRESHOLD, AVERAGING = 5, 3, 0.95, 0.999
MEAN, DEVIATION = np.float32([[[123.7]], [[116.3]], [[103.5]]]), np.float32([[[58.4]], [[57.1]], [[57.4]]])


def tensor(pixels):
    return torch.from_numpy((np.ascontiguousarray(pixels.transpose(2, 0, 1), np.float32) - MEAN) / DEVIATION)


class Views(Dataset):
    def __init__(self, images, labeled):
        self.images, self.labeled = images, labeled

    def __len__(self):
        return len(self.images)

    def __getitem__(self, index):
        pixels = self.images[index]
        return tensor(weak(pixels)), index % 10 if self.labeled else tensor(strong(pixels, OPERATIONS))


def batches(views, size, steps):
    return DataLoader(views, size, sampler=RandomSampler(views, replacement=True, num_samples=size * steps), num_workers=1)


def main(path, model, *numbers):
    batch, ratio, steps = map(int, numbers)
    torch.set_num_threads(CORES)
    images = interleaved(load(path))
    network = getattr(networks, model)().train()
    weights = list(network.parameters())
    average = [weight.detach().clone() for weight in weights]
    decayed = {"params": [weight for weight in weights if weight.ndim > 1], "weight_decay": 5e-4}
    optimizer = torch.optim.SGD([decayed, {"params": [weight for weight in weights if weight.ndim <= 1]}], 0.03, 0.9, nesterov=True)
    schedule = torch.optim.lr_scheduler.LambdaLR(optimizer, lambda step: math.cos(7 * math.pi * step / (16 * steps)))

    finished = []
    labeled_batches = batches(Views(images[:len(images) // 10], labeled=True), batch, steps)
    for (labeled, labels), views in zip(labeled_batches, batches(Views(images, labeled=False), batch * ratio, steps)):
        logits = network(torch.cat([labeled, *views]))
        weak_logits, strong_logits = logits[batch:].chunk(2)
        confidence, guesses = weak_logits.detach().softmax(1).max(1)
        unlabeled_loss = (functional.cross_entropy(strong_logits, guesses, reduction="none") * (confidence >= THRESHOLD)).mean()
        optimizer.zero_grad(set_to_none=True)
        (functional.cross_entropy(logits[:batch], labels) + unlabeled_loss).backward()
        optimizer.step()
        schedule.step()
        with torch.no_grad():
            for averaged, weight in zip(average, weights):
                averaged.lerp_(weight, 1 - AVERAGING)
        finished.append(time.perf_counter())
    report({"seconds": (finished[-1] - finished[WARM_UP - 1]) / (steps - WARM_UP)})


if __name__ == "__main__":
    main(*sys.argv[1:])
