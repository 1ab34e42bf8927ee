"""What a backend adds to the cluster while it is open."""

from __future__ import annotations

import asyncio
import socket
from collections import deque
from typing import Any

from distributed import Reschedule, SchedulerPlugin, WorkerPlugin
from distributed.metrics import time

from .frames import Head, Problem
from .node_child import BROKEN, NodeChild, command_for
from .worker_assets import WorkerAssets

DEATH = "A Node process of pmda died"
REMEMBERED_STOPS = 1000


class Outbox:
    """A block's messages. They go out as events now and then; those of its last moments go with its result."""

    def __init__(self, worker: Any, topic: str, task: Head) -> None:
        self.started: float | None = None
        self._worker = worker
        self._topic = topic
        self._task = task
        self._messages: list[tuple[str, bytes]] = []
        self._timer: asyncio.TimerHandle | None = None
        self._is_ending = False

    def add(self, about: str, body: bytes) -> None:
        if about == "started":
            # On the scheduler's clock, which Dask keeps track of with each heartbeat.
            self.started = time() + self._worker.scheduler_delay
        if about == "advanced":
            self._messages = [message for message in self._messages if message[0] != about]
        self._is_ending = about in ("finished", "failed")
        self._messages.append((about, body))
        if self._timer is None:
            self._timer = asyncio.get_running_loop().call_later(self._task["reportEvery"], self.publish)

    def publish(self) -> None:
        if self._messages and not self._is_ending:
            self._worker.log_event(self._topic, {"task": self._task["task"], "messages": self.take()})

    def take(self) -> list[tuple[str, bytes]]:
        if self._timer:
            self._timer.cancel()
        messages, self._messages, self._timer = self._messages, [], None
        return messages


class NodePool(WorkerPlugin):
    """A worker's Node children: as many as it has had blocks at once. Only `run` is called off its event loop."""

    def __init__(self, name: str, setup: Head) -> None:
        self.name = name
        self._setup = setup

    def setup(self, worker: Any) -> None:
        self._worker = worker
        self._loop = asyncio.get_running_loop()
        self._assets = WorkerAssets(worker)
        self._idle: list[NodeChild] = []
        self._busy: dict[NodeChild, str] = {}
        self._stopped: deque[str] = deque(maxlen=REMEMBERED_STOPS)
        self._is_closed = False

    async def teardown(self, worker: Any) -> None:
        self._is_closed = True
        self._assets.held.clear()
        children = [*self._idle, *self._busy]
        for child in children:
            child.kill()
        await asyncio.gather(*(child.death() for child in children))

    def run(self, task: Head) -> Head:
        """Raises only if the child dies, since Dask tries a task again when it raises."""
        return asyncio.run_coroutine_threadsafe(self._run(task), self._loop).result()

    async def stop(self, run: str) -> None:
        """Returns when no block of the run is at work here."""
        self._stopped.append(run)
        deadline = time() + self._setup["stopGrace"]
        for child in self._children_of(run):
            child.ask_to_stop()
        while children := self._children_of(run):
            if time() > deadline:
                for child in children:
                    child.kill()
            await asyncio.sleep(0.01)

    async def forget(self, assets: list[str]) -> None:
        for name in assets:
            self._assets.held.pop(name, None)
        for child in self._idle:
            child.keep_only(self._assets.held)

    def _children_of(self, run: str) -> list[NodeChild]:
        return [child for child, its_run in self._busy.items() if its_run == run]

    async def _run(self, task: Head) -> Head:
        outbox = Outbox(self._worker, self.name, task)
        try:
            assets = await self._assets.gather(task["keys"])
            if len(assets) < len(task["keys"]):
                return {"missing": [name for name in task["keys"] if name not in assets]}
            while task["run"] not in self._stopped and not await self._attempt(task, assets, outbox):
                pass
            return {"messages": outbox.take(), "started": outbox.started}
        except Problem as problem:
            return {"problem": str(problem)}
        finally:
            outbox.publish()

    async def _attempt(self, task: Head, assets: dict[str, bytes], outbox: Outbox) -> bool:
        """False if the child was no use for a reason that is not the block's fault."""
        if self._is_closed:
            raise Reschedule
        is_warm = bool(self._idle)
        child = self._idle.pop() if is_warm else await NodeChild.spawn(command_for(self._setup))
        self._busy[child] = task["run"]
        try:
            if not is_warm:
                await child.greet(self._setup["encoding"])
            if self._is_closed:
                raise Reschedule
            if task["run"] not in self._stopped:
                await child.run(task["head"], task["body"], assets, outbox.add)
        except BROKEN:
            how, stderr = await child.death()
            if self._is_closed or task["run"] in self._stopped or (is_warm and outbox.started is None):
                return False
            raise RuntimeError(DEATH, f"{how} on {socket.gethostname()}", stderr) from None
        except BaseException:
            child.kill()
            raise
        finally:
            del self._busy[child]
        child.keep_only(self._assets.held)
        self._idle.append(child)
        return True


class Janitor(SchedulerPlugin):
    """Takes the pool off a shared cluster when the bridge has gone, even if it was killed."""

    def __init__(self, name: str, client: str) -> None:
        self.name = name
        self._client = client

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client != self._client:
            return
        scheduler.remove_plugin(self.name)
        if self.name in scheduler.worker_plugins:
            self._removal = asyncio.create_task(scheduler.unregister_worker_plugin(None, self.name))
