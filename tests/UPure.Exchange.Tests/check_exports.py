"""Reads what upure exported from the example, as its users would."""
import json, sys
import numpy as np, pandas as pd

images = np.load("digits.npz")["x_test"][:100]
np.save("test.npy", images)

def table():
    from sklearn.metrics import roc_auc_score

    rows = pd.read_parquet("images.parquet")
    pool, test, triggered = (rows[rows.split == split] for split in ("pool", "test", "triggered"))
    guarded = rows[rows.split != "pool"]
    print(json.dumps({
        "ba": (test.prediction == test.label).mean(),
        "asr": (triggered.prediction == triggered.target).mean(),
        "filter.auroc": roc_auc_score(pool.poisoned, pool["score.command"]),
        "filter.fpr": pool.dropped[~pool.poisoned].mean(),
        "guard.auroc": roc_auc_score(guarded.poisoned, guarded["score.strip"]),
        "labeled": int(pool.labeled.sum()),
        "labeled and poisoned": int((pool.labeled & pool.poisoned).sum()),
        "scores": test["score.strip"][:100].tolist(),
    }))

def models(address):
    import mlflow, onnxruntime

    pixels = images.transpose(0, 3, 1, 2).astype(np.float32)

    def agreeing(logits, name):
        """The images with the same class and the same probabilities."""
        ours, theirs = pd.read_csv(f"{name}.csv"), np.exp(logits) / np.exp(logits).sum(1, keepdims=True)
        return ((ours["class"] == logits.argmax(1)) & (np.abs(ours.filter(like="p.") - theirs).max(axis=1) < 1e-4)).sum()

    logits = onnxruntime.InferenceSession("imported.onnx").run(["logits"], {"images": pixels})[0]
    mlflow.set_tracking_uri(address)
    run = mlflow.search_runs(experiment_names=["python"], filter_string="params.model = 'convnet' and metrics.ba >= 0", output_format="list")
    uri = next(f"runs:/{each.info.run_id}/model" for each in run if mlflow.MlflowClient().list_artifacts(each.info.run_id, "model"))
    model = mlflow.pyfunc.load_model(uri)
    assert model.metadata.signature.inputs.inputs[0].shape == (-1, 1, 16, 16)
    registered = mlflow.pyfunc.load_model(f"models:/digits/{mlflow.register_model(uri, 'digits').version}")
    served = [agreeing(each.predict(pixels)["logits"], "served") for each in (model, registered)]
    print(f"job {agreeing(logits, 'job')}, file {agreeing(logits, 'file')}, run {served[0]}, registry {served[1]}")

{"images": lambda: None, "table": table, "models": models}[sys.argv[1]](*sys.argv[2:])
