"""Submits each block job as a Dask task, and relays what it says to Node."""

import asyncio
import time
from collections.abc import Callable, Coroutine, Iterable
from contextlib import suppress
from typing import Any
from uuid import uuid4

import cloudpickle
from distributed import KilledWorker

from . import frames, node_child, plugins, worker_assets
from .channel import Channel
from .frames import Head, Problem
from .plugins import DEATH, Janitor, NodePool
from .shared_assets import SharedAssets

# A block that kills its worker can take the assets with it. It is then a new task, whose deaths Dask counts afresh.
MOST_LOSSES = 4
STOP_SECONDS = 5
UNPIN_AFTER_SECONDS = 60
CLOCK_GOOD_FOR_SECONDS = 60
# However large the cluster is, its progress reports together stay under this rate.
REPORTS_PER_SECOND = 200
SHORTEST_REPORT_SECONDS = 0.1


def entry_points(name: str) -> tuple[Callable[[Head], Any], Callable[..., Any]]:
    """Nested functions are pickled by value, and these are small enough to go with every task."""

    def run_block(task: Head) -> Any:
        from distributed import get_worker

        pool: Any = get_worker().plugins[name]
        return pool.run(task)

    async def call_pool(method: str, argument: object, dask_worker: Any) -> None:
        await getattr(dask_worker.plugins[name], method)(argument)

    return run_block, call_pool


async def result_of(future: Any) -> Any:
    """Safe to cancel. A client's futures share one request for results, and once that is cancelled they all fail."""
    fetching = asyncio.ensure_future(future)
    # After a stop nobody awaits it, and asyncio would log its error.
    fetching.add_done_callback(lambda done: done.cancelled() or done.exception())
    try:
        return await asyncio.shield(fetching)
    finally:
        future.release()


class Jobs:
    def __init__(self, client: Any, channel: Channel, setup: Head) -> None:
        self.threads = 0
        self._client = client
        self._channel = channel
        self._setup = setup
        self._name = f"pmda-{uuid4().hex}"
        self._run_block, self._call_pool = entry_points(self._name)
        self._assets = SharedAssets(client)
        self._running: dict[int, tuple[str, asyncio.Task[None]]] = {}
        self._chores: set[asyncio.Task[None]] = set()
        self._forgotten: list[str] = []
        self._last_busy = self._clock_read = time.monotonic()
        self._scheduler_ahead = 0.0

    async def install(self) -> None:
        for module in (frames, node_child, worker_assets, plugins):
            cloudpickle.register_pickle_by_value(module)
        self._client.subscribe_topic(self._name, lambda event: self._relay(event[1]["task"], event[1]["messages"]))
        await self._client.register_plugin(Janitor(self._name, self._client.id))
        await self._client.register_plugin(NodePool(self._name, self._setup))
        await self._read_clock()

    async def uninstall(self) -> None:
        await self._client.unregister_worker_plugin(self._name)

    async def tidy(self) -> None:
        """To be called about once a second."""
        now = time.monotonic()
        if self._forgotten:
            self._in_background(self._tell_workers("forget", self._forgotten))
            self._forgotten = []
        if self._running:
            self._last_busy = now
        elif now - self._last_busy > UNPIN_AFTER_SECONDS:
            self._assets.unpin()
        if now - self._clock_read > CLOCK_GOOD_FOR_SECONDS:
            await self._read_clock()

    def receive(self, head: Head, body: bytes) -> None:
        if head["kind"] == "asset":
            self._assets.add(head["id"], body)
        elif head["kind"] == "forget":
            self._assets.forget(head["id"])
            self._forgotten.append(head["id"])
        elif head["kind"] == "job":
            self._last_busy = time.monotonic()
            self._running[head["task"]] = (head["run"], asyncio.create_task(self._work(head, body)))
        else:
            self._in_background(self._stop(head["run"]))

    def _in_background(self, work: Coroutine[None, None, None]) -> None:
        chore = asyncio.create_task(work)
        self._chores.add(chore)
        chore.add_done_callback(self._chores.discard)

    async def _read_clock(self) -> None:
        readings = []
        for _ in range(3):
            before = time.time()
            theirs = await self._client.run_on_scheduler(time.time)
            after = time.time()
            readings.append((after - before, theirs - (before + after) / 2))
        self._scheduler_ahead = min(readings)[1]
        self._clock_read = time.monotonic()

    async def _tell_workers(self, method: str, argument: object) -> None:
        with suppress(OSError, asyncio.TimeoutError):  # A lost scheduler is reported by the session.
            call = self._client.run(self._call_pool, method, argument, on_error="ignore")
            await asyncio.wait_for(call, STOP_SECONDS)

    async def _stop(self, run: str) -> None:
        numbers = [number for number, (its_run, _) in self._running.items() if its_run == run]
        for number in numbers:
            self._running.pop(number)[1].cancel()
        await self._tell_workers("stop", run)
        for number in numbers:
            self._channel.send({"kind": "done", "task": number})

    def _relay(self, number: int, messages: Iterable[tuple[str, bytes]], started: float | None = None) -> None:
        on_our_clock = None if started is None else started - self._scheduler_ahead
        for _, body in messages:
            self._channel.send({"kind": "message", "task": number, "started": on_our_clock}, body)

    async def _work(self, head: Head, body: bytes) -> None:
        ending: Head = {}
        try:
            result = await self._result(head, body)
            if "problem" in result:
                raise Problem(result["problem"])
            self._relay(head["task"], result["messages"], result["started"])
        except Problem as problem:
            ending = {"problem": str(problem)}
        except KilledWorker as error:
            how = f"the Dask worker at {error.last_worker.address} was lost"
            ending = {"death": {"times": error.allowed_failures + 1, "how": how, "stderr": ""}}
        except (Exception, asyncio.CancelledError) as error:  # noqa: BLE001
            if head["task"] not in self._running:
                return  # It was stopped.
            if self._client.status != "running":
                return  # The session reports a lost scheduler.
            if error.args[:1] == (DEATH,):
                ending = {"death": {"times": self._setup["attempts"], "how": error.args[1], "stderr": error.args[2]}}
            else:
                ending = {"problem": f"Dask could not run a block: {type(error).__name__}: {error}"}
        if self._running.pop(head["task"], None):
            self._channel.send({"kind": "done", "task": head["task"], **ending})

    async def _result(self, head: Head, body: bytes) -> Head:
        losses = 0
        while losses < MOST_LOSSES:
            keys = await self._assets.keys(head["job"]["assets"])
            task = {
                "task": head["task"],
                "run": head["run"],
                "head": head["job"],
                "body": body,
                "keys": keys,
                "reportEvery": max(SHORTEST_REPORT_SECONDS, self.threads / REPORTS_PER_SECOND),
            }
            key = f"pmda_block-{uuid4().hex}"
            future = self._client.submit(self._run_block, task, key=key, retries=self._setup["attempts"] - 1)
            result: Head = await result_of(future)
            if "missing" not in result:
                return result
            for name in result["missing"]:
                self._assets.lost(name, keys[name])
            losses += any(keys[name] for name in result["missing"])
        raise Problem(
            f"Dask workers were lost {losses} times during one block. "
            "Check that the analysis does not run out of memory, and see the workers' logs."
        )
