"""A Binder session, for check-binder.sh: the server opens on the quick start, and every tutorial fits in memory."""

import json
import secrets
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import psutil  # type: ignore[import-untyped, unused-ignore]

LIMIT_BYTES = 2e9
PATIENCE_SECONDS = 120


def address_of(server: subprocess.Popen[bytes]) -> str:
    runtime = Path(subprocess.check_output(["jupyter", "--runtime-dir"], text=True).strip())
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(FileNotFoundError, json.JSONDecodeError):
            return str(json.loads((runtime / f"jpserver-{server.pid}.json").read_text())["url"])
        time.sleep(0.2)
    sys.exit("The server did not start.")


def resident_bytes(pid: int) -> int:
    """Of a process and its descendants. Pages that they share count once for each, so this errs on the high side."""
    total = 0
    for process in [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total


def peak_bytes(notebook: Path, server_pid: int, url: str) -> int:
    run = subprocess.Popen(["pmda", "run", notebook, "--server", url], stdout=subprocess.DEVNULL)
    peak = 0
    while run.poll() is None:
        peak = max(peak, resident_bytes(server_pid))
        time.sleep(0.05)
    if run.returncode:
        sys.exit(f"{notebook} failed.")
    return peak


def main() -> None:
    token = secrets.token_hex()
    options = ["--no-browser", "--ip=127.0.0.1", "--port=0", "--log-level=ERROR", f"--IdentityProvider.token={token}"]
    server = subprocess.Popen(["jupyter", "lab", *options])
    try:
        url = f"{address_of(server)}?token={token}"
        with build_opener(ProxyHandler({})).open(url, timeout=PATIENCE_SECONDS) as page:
            opened = urlsplit(page.url).path
        print(f"The server opens on {opened}", flush=True)
        if opened != "/lab/tree/notebooks/quickstart.ipynb":
            sys.exit("That is not the quick start.")
        for notebook in sorted(Path("notebooks").glob("*.ipynb")):
            peak = peak_bytes(notebook, server.pid, url)
            print(f"{notebook}: at most {peak / 1e9:.2f} GB", flush=True)
            if peak > LIMIT_BYTES:
                sys.exit("That is more than Binder gives.")
    finally:
        server.terminate()
        server.wait()


if __name__ == "__main__":
    main()
