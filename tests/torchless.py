"""Predicting from a bundle in a process of its own, which must not import torch."""

import json
import subprocess
import sys

_SCRIPT = """
import json, sys
import hanlex
results = hanlex.load(sys.argv[1]).predict(json.load(sys.stdin))
assert not {"torch", "onnx", "pytorch_lightning"} & set(sys.modules)
json.dump(results, sys.stdout)"""


def predictions_without_torch(bundle, items):
    command = [sys.executable, "-c", _SCRIPT, str(bundle)]
    done = subprocess.run(command, input=json.dumps(items), capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
