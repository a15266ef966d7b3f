"""Runs each line's code with MLflow's own client, under that line's variables, and prints its `result` as JSON."""

import json
import os
import sys
import tempfile
import traceback
from pathlib import Path


def stay_on_loopback(event, arguments):
    host = {"socket.getaddrinfo": lambda: arguments[0], "socket.connect": lambda: arguments[1][0]}.get(event)
    if host and host() != "127.0.0.1":
        raise RuntimeError(f"A test tried to reach {host()}")


sys.addaudithook(stay_on_loopback)
answers, sys.stdout = sys.stdout, sys.stderr

import mlflow


def files(client, run_id, folder=None):
    for entry in client.list_artifacts(run_id, folder):
        yield from files(client, run_id, entry.path) if entry.is_dir else [entry.path]


def read_back(prefix):
    """A line for each run, metric and file in the experiments whose names begin so. What is there twice shows twice."""
    client = mlflow.MlflowClient()
    for experiment in [each for each in client.search_experiments() if each.name.startswith(prefix)]:
        runs = client.search_runs([experiment.experiment_id])
        names = {run.info.run_id: run.info.run_name for run in runs}
        yield f"experiment {experiment.name}"
        for run in runs:
            run_id, name = run.info.run_id, run.info.run_name
            yield f"{name}: {run.info.status} under {names.get(run.data.tags.get('mlflow.parentRunId'))}"
            for key in run.data.metrics:
                points = sorted((point.step, point.value) for point in client.get_metric_history(run_id, key))
                yield f"{name}: {key} " + " ".join(f"{step}={value:.4f}" for step, value in points)
            for path in files(client, run_id):
                with tempfile.TemporaryDirectory() as folder:
                    content = Path(client.download_artifacts(run_id, path, folder)).read_bytes()
                yield f"{name}: {path} {json.loads(content)['id'] if path == 'job.json' else content.hex()}"


usual = dict(os.environ)
for line in sys.stdin:
    request = json.loads(line)
    os.environ.clear()
    os.environ.update(usual | request["variables"])
    scope = {"mlflow": mlflow, "read_back": read_back, "argument": request["argument"], "result": None}
    try:
        exec(request["code"], scope)
        print(json.dumps({"result": scope["result"]}), file=answers, flush=True)
    except Exception:
        print(json.dumps({"error": traceback.format_exc()}), file=answers, flush=True)
