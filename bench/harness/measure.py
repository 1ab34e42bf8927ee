"""REPORT STDIN CORES COMMAND...: runs the command on so many cores, and reports its time and peak memory."""

import json
import os
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path


def main(report: str, stdin: str, cores: str, *command: str) -> int:
    if shutil.which(command[0]) is None:
        return 127
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-int(cores) :])
    with open(stdin, "rb") as source:
        start = time.perf_counter()
        status = subprocess.run(command, stdin=source, check=False).returncode
        wall = time.perf_counter() - start
    peak_bytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    Path(report).write_text(json.dumps({"wall": wall, "peakMegabytes": peak_bytes / 1e6}))
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
