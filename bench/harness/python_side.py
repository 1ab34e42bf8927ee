"""The process of `inPython`: MODULE FUNCTION, with the keyword arguments on stdin."""

import importlib
import json
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parent.parent / "peers"))
    seconds, answer = getattr(importlib.import_module(sys.argv[1]), sys.argv[2])(**json.load(sys.stdin))
    print(json.dumps({"seconds": seconds, "answer": [float(value) for value in answer]}))
