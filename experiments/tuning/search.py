"""Tunes UPure's tau with Optuna: python search.py TRIALS [key=value ...]"""
import json
import subprocess
import sys
from pathlib import Path

import optuna


def objective(trial: optuna.Trial) -> float:
    tau = trial.suggest_int("tau", 1, 8)
    command = ["upure", "run", Path(__file__).with_name("tuning.yaml"), f"defense.tau={tau}", *sys.argv[2:], "--format", "json"]
    jobs = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return sum(job["metrics"]["val.ba"] - job["metrics"]["val.asr"] for job in jobs) / len(jobs)


study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=0))
study.optimize(objective, n_trials=int(sys.argv[1]))
print(json.dumps({"best": study.best_params, "score": study.best_value}))
