"""FixMatch in PyTorch, tuned for a CPU: channels-last, one joint float32 pass, fused Nesterov SGD, a weight average in one call.

fixmatch.py step FOLDER MODEL BATCH RATIO STEPS MODE: the seconds of a step on ready batches, MODE being eager or compiled.
fixmatch.py train FOLDER STEPS SEED: the BA of a whole training, with Pillow's views.
fixmatch.py table FOLDER STEPS CELLS: the mean BA of a training for each cell of a table, one on each core at a time.
"""
import itertools
import math
import multiprocessing
import random
import sys
import time
from dataclasses import dataclass

import numpy as np
import torch
from torch.nn import functional
from torch.utils.data import DataLoader, IterableDataset

import networks
from augment import interleaved, strong, weak
from common import CORES, load, report

WARM_UP = 5


@dataclass
class Recipe:
    """The defaults are those of experiments/cifar10-small.yaml."""

    steps: int
    model: str = "convnet"
    batch: int = 32
    ratio: int = 3
    threshold: float = 0.8
    learning_rate: float = 0.05
    averaging: float = 0
    operations: int = 2
    labels: int = 1000


def read(path):
    return interleaved(load(path)), np.fromfile(path, np.uint8)[::3073].astype(np.int64)


class Batches(IterableDataset):
    """Each step's labeled, weak and strong views as one array of bytes, and the labels."""

    def __init__(self, folder, recipe, seed):
        self.images, self.labels = read(f"{folder}/data_batch_1.bin")
        self.recipe, self.seed = recipe, seed
        self.mean, self.deviation = (torch.tensor(moment(self.images, axis=(0, 1, 2)), dtype=torch.float32) for moment in (np.mean, np.std))

    def __iter__(self):
        random.seed(self.seed)
        recipe, draws = self.recipe, np.random.default_rng(self.seed)
        known = np.concatenate([draws.permutation(np.flatnonzero(self.labels == label))[:recipe.labels // 10] for label in range(10)])
        labeled, pool = (itertools.chain.from_iterable(map(draws.permutation, itertools.repeat(of))) for of in (known, len(self.images)))
        for _ in range(recipe.steps):
            chosen, unlabeled = list(itertools.islice(labeled, recipe.batch)), list(itertools.islice(pool, recipe.batch * recipe.ratio))
            views = [weak(self.images[index]) for index in chosen + unlabeled]
            views += [strong(self.images[index], recipe.operations) for index in unlabeled]
            yield torch.from_numpy(np.stack(views)), torch.from_numpy(self.labels[chosen])

    def encode(self, pixels):
        return pixels.float().sub_(self.mean).div_(self.deviation).permute(0, 3, 1, 2)


def steps_of(network, recipe, batches):
    """Trains, and gives each step's loss."""
    weights = list(network.parameters())
    average = [weight.detach().clone() for weight in weights]
    groups = [{"params": [w for w in weights if w.ndim > 1], "weight_decay": 5e-4}, {"params": [w for w in weights if w.ndim <= 1]}]
    optimizer = torch.optim.SGD(groups, recipe.learning_rate, 0.9, nesterov=True, fused=True)
    schedule = torch.optim.lr_scheduler.LambdaLR(optimizer, lambda step: math.cos(7 * math.pi * step / (16 * recipe.steps)))
    for images, labels in batches:
        logits = network(images)
        weak_logits, strong_logits = logits[recipe.batch:].chunk(2)
        confidence, guesses = weak_logits.detach().softmax(1).max(1)
        unlabeled_loss = (functional.cross_entropy(strong_logits, guesses, reduction="none") * (confidence >= recipe.threshold)).mean()
        loss = functional.cross_entropy(logits[:recipe.batch], labels) + unlabeled_loss
        optimizer.zero_grad(set_to_none=True)
        loss.backward()
        optimizer.step()
        schedule.step()
        if recipe.averaging:
            with torch.no_grad():
                torch._foreach_lerp_(average, weights, 1 - recipe.averaging)
        yield loss.item()


def network_for(recipe, seed):
    torch.manual_seed(seed)
    return getattr(networks, recipe.model)().to(memory_format=torch.channels_last).train()


def accuracy(folder, steps, seed, threads):
    torch.set_num_threads(threads)
    recipe = Recipe(steps)
    network, data = network_for(recipe, seed), Batches(folder, recipe, seed)
    loader = DataLoader(data, batch_size=None, num_workers=min(1, threads - 1))
    for _ in steps_of(network, recipe, ((data.encode(pixels), labels) for pixels, labels in loader)):
        pass
    images, labels = read(f"{folder}/test_batch.bin")
    with torch.no_grad():
        given = torch.cat([network.eval()(data.encode(chunk)).argmax(1) for chunk in torch.from_numpy(images).split(128)])
    return (given.numpy() == labels).mean()


def step(folder, model, batch, ratio, steps, mode):
    torch.set_num_threads(CORES)
    recipe = Recipe(int(steps), model, int(batch), int(ratio), threshold=0.95, learning_rate=0.03, averaging=0.999, operations=3)
    network, data = network_for(recipe, 0), Batches(folder, recipe, 0)
    ready = [(data.encode(pixels), labels) for pixels, labels in data]
    trained = steps_of(torch.compile(network) if mode == "compiled" else network, recipe, ready)
    losses, times = zip(*((loss, time.perf_counter()) for loss in trained))
    return {"seconds": (times[-1] - times[WARM_UP - 1]) / (recipe.steps - WARM_UP), "loss": np.mean(losses[WARM_UP:])}


def train(folder, steps, seed):
    return {"ba": accuracy(folder, int(steps), int(seed), CORES)}


def table(folder, steps, cells):
    with multiprocessing.get_context("fork").Pool(CORES) as pool:
        return {"ba": np.mean(pool.starmap(accuracy, [(folder, int(steps), cell, 1) for cell in range(int(cells))], chunksize=1))}


if __name__ == "__main__":
    report({"step": step, "train": train, "table": table}[sys.argv[1]](*sys.argv[2:]))
