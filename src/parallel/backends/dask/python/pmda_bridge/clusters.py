"""Joining a cluster, and starting one on this machine."""

# Much of Dask has no annotations.
# mypy: disable-error-code="no-untyped-call, attr-defined"

import asyncio
import json
import sys
from contextlib import AsyncExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import distributed
from distributed import Client, LocalCluster, Security

from .frames import Head, Problem

LOOPBACK = "127.0.0.1"


@dataclass
class Cluster:
    client: Any
    # The threads that were asked for, which may not be there yet.
    expected: int = 0
    job_script: str | None = None

    async def waiting_for(self, threads: int) -> str | None:
        """What a run has to wait for, if anything. Raises a Problem if that will never come."""
        return None if threads else "waiting for Dask workers"


def security_from(given: bool | Head | None) -> Any:
    """Temporary credentials, files for every role, or else Dask's own settings."""
    if given is True:
        try:
            return Security.temporary()
        except ImportError:
            raise Problem(
                f"Temporary TLS credentials need the package `cryptography`, which the Python at {sys.executable} lacks. "
                "Install it with pip, or give your own certificates in the option `security`."
            ) from None
    if not given:
        return Security()
    files = {
        f"tls_{role}_{part}": given.get(part) for role in ("client", "scheduler", "worker") for part in ("cert", "key")
    }
    return Security(require_encryption=True, tls_ca_file=given["caFile"], **files)


async def join(stack: AsyncExitStack, address: str, security: Any, timeout: float, direct: bool = False) -> Any:
    if "://" not in address and security.require_encryption:
        address = f"tls://{address}"
    try:
        client = Client(
            address, security=security, timeout=timeout, name="pmda", direct_to_workers=direct, asynchronous=True
        )
        # Something that is no scheduler may accept the connection and then say nothing.
        await asyncio.wait_for(client, 2 * timeout)
    except Exception as error:  # noqa: BLE001
        cause = error.__cause__ or error
        raise Problem(
            f"Cannot reach a Dask scheduler at {address}: {str(cause) or 'it does not answer'}. "
            "Check the address, that the scheduler runs, and its TLS settings."
        ) from None
    stack.push_async_callback(client.close)
    return client


async def address_in(path: str, timeout: float) -> str:
    """A scheduler that is just starting writes its file a little later."""
    deadline = asyncio.get_running_loop().time() + timeout
    while True:
        try:
            return str(json.loads(Path(path).read_text("utf8"))["address"])
        except (OSError, ValueError, LookupError, TypeError) as error:
            if asyncio.get_running_loop().time() > deadline:
                cause = error.strerror if isinstance(error, OSError) else "it holds no address"
                raise Problem(f"Cannot read the Dask scheduler file {path}: {cause}.") from None
        await asyncio.sleep(0.1)


async def check_versions(client: Any) -> str | None:
    """Returns a warning, if one is due."""
    theirs = (await client.scheduler.versions())["packages"]
    python = ".".join(map(str, sys.version_info[:2]))
    advice = "Name the cluster's Python in the option `python`."
    if not theirs["python"].startswith(f"{python}."):
        raise Problem(f"The Dask scheduler runs Python {theirs['python']}, and {sys.executable} is {python}. {advice}")
    if theirs["distributed"] == distributed.__version__:
        return None
    return (
        f"The scheduler has Dask {theirs['distributed']}, and {sys.executable} has {distributed.__version__}. {advice}"
    )


async def connect(stack: AsyncExitStack, request: Head) -> Cluster:
    address = request.get("address") or await address_in(request["schedulerFile"], request["timeout"])
    return Cluster(await join(stack, address, security_from(request.get("security")), request["timeout"]))


async def local(stack: AsyncExitStack, request: Head) -> Cluster:
    security = security_from(request.get("security"))
    cluster: Any = LocalCluster(
        n_workers=request["workers"],
        threads_per_worker=request["threadsPerWorker"],
        host=LOOPBACK,
        dashboard_address=f"{LOOPBACK}:0",
        worker_dashboard_address=f"{LOOPBACK}:0",
        # The work is done in Node, whose memory Dask cannot see.
        memory_limit=0,
        security=security,
        asynchronous=True,
    )
    stack.push_async_callback(cluster.close)
    await cluster
    client = await join(stack, cluster.scheduler_address, security, request["timeout"], direct=True)
    return Cluster(client, request["workers"] * request["threadsPerWorker"])
