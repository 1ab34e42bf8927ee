"""The life of a backend: opens the cluster, watches it, and releases it however the caller ends."""

import asyncio
import signal
from contextlib import AsyncExitStack, suppress
from typing import Any

from .channel import Channel, Frame
from .clusters import Cluster, check_versions, connect, local
from .frames import Head, Problem
from .jobs import Jobs
from .slurm import slurm

OPENERS = {"connect": connect, "local": local, "slurm": slurm}
WATCH_SECONDS = 0.5
# A scheduler that is connected but silent may only be busy, so it gets this many timeouts.
SILENT_TIMEOUTS = 6
UNINSTALL_SECONDS = 5
RELEASE_SECONDS = 30


def dashboard_of(client: Any) -> str | None:
    try:
        return str(client.dashboard_link) or None
    except KeyError:
        return None


async def look_at(cluster: Cluster, jobs: Jobs) -> Head:
    threads = await cluster.client.nthreads()
    jobs.threads = sum(threads.values())
    await jobs.tidy()
    waiting = await cluster.waiting_for(jobs.threads)
    return {"kind": "state", "workers": len(threads), "threads": jobs.threads, "waiting": waiting}


async def watch(cluster: Cluster, jobs: Jobs, channel: Channel, patience: float) -> None:
    client = cluster.client
    lost = f"The Dask scheduler at {client.scheduler.address} was lost"
    stream = client.scheduler_comm
    loop = asyncio.get_running_loop()
    told = None
    while True:
        look = asyncio.create_task(look_at(cluster, jobs))
        deadline = loop.time() + patience
        # The client would try to connect again for a while, but it has given up its tasks by then.
        while not look.done() and client.scheduler_comm is stream and loop.time() < deadline:
            await asyncio.wait([look], timeout=WATCH_SECONDS)
        if not look.done() or client.scheduler_comm is not stream or isinstance(look.exception(), OSError):
            look.cancel()
            how = "the connection closed" if loop.time() < deadline else f"it has not answered for {patience:g} s"
            raise Problem(f"{lost}: {how}. Start or join a cluster again.")
        if look.result() != told:
            channel.send(told := look.result())
        await asyncio.sleep(WATCH_SECONDS)


async def dispatch(frames: asyncio.Queue[Frame], jobs: Jobs) -> None:
    while True:
        jobs.receive(*await frames.get())


async def uninstall(client: Any, jobs: Jobs) -> None:
    if client.status == "running":
        with suppress(Exception):  # The janitor does it otherwise.
            await asyncio.wait_for(jobs.uninstall(), UNINSTALL_SECONDS)


async def work(stack: AsyncExitStack, channel: Channel, frames: asyncio.Queue[Frame]) -> None:
    request, _ = await frames.get()
    try:
        cluster = await OPENERS[request["how"]](stack, request)
        warning = await check_versions(cluster.client)
        jobs = Jobs(cluster.client, channel, request["setup"])
        stack.push_async_callback(uninstall, cluster.client, jobs)
        await jobs.install()
        channel.send(await look_at(cluster, jobs))
        channel.send(
            {
                "kind": "opened",
                "address": cluster.client.scheduler.address,
                "dashboard": dashboard_of(cluster.client),
                "expected": cluster.expected,
                "jobScript": cluster.job_script,
                "warning": warning,
            }
        )
        await asyncio.gather(
            dispatch(frames, jobs), watch(cluster, jobs, channel, SILENT_TIMEOUTS * request["timeout"])
        )
    except Problem as problem:
        channel.send({"kind": "failed", "text": str(problem)})
    except Exception as error:  # noqa: BLE001
        channel.send({"kind": "failed", "text": f"Dask failed with {type(error).__name__}: {error}"})


async def serve(channel: Channel) -> None:
    ended = asyncio.Event()
    loop = asyncio.get_running_loop()
    for name in {"SIGTERM", "SIGHUP", "SIGINT"} & set(dir(signal)):
        signal.signal(getattr(signal, name), lambda *_: loop.call_soon_threadsafe(ended.set))
    stack = AsyncExitStack()
    working = asyncio.create_task(work(stack, channel, channel.listen(ended)))
    working.add_done_callback(lambda _: ended.set())
    await ended.wait()
    working.cancel()
    await asyncio.wait([working], timeout=RELEASE_SECONDS)
    await asyncio.wait_for(stack.aclose(), RELEASE_SECONDS)
