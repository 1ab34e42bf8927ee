"""On a worker: its copies of topologies, frame indices and code.

They are not dependencies of the tasks. Dask would then send every block to the one worker that has them, and would
drop and fetch the other workers' copies again between runs.
"""

from __future__ import annotations

import asyncio
import socket
from collections.abc import Mapping
from typing import Any

from distributed.worker import get_data_from_worker

from .frames import Problem

CHECK_SECONDS = 0.25


class WorkerAssets:
    def __init__(self, worker: Any) -> None:
        self.held: dict[str, bytes] = {}
        self._worker = worker
        self._lock = asyncio.Lock()

    async def gather(self, keys: Mapping[str, str | None]) -> dict[str, bytes]:
        """Takes each asset's key in Dask. Leaves out those that the cluster has lost."""
        found = {name: self.held[name] for name in keys if name in self.held}
        if len(found) == len(keys):
            return found
        async with self._lock:
            for name, key in keys.items():
                data = self.held.get(name) or (await self._fetch(key) if key else None)
                if data is not None:
                    found[name] = self.held[name] = data
        return found

    async def _holders(self, key: str) -> list[str]:
        return list((await self._worker.scheduler.who_has(keys=[key]))[key])

    async def _fetch(self, key: str) -> bytes | None:
        if key in self._worker.data:
            return bytes(self._worker.data[key])
        while holders := await self._holders(key):
            answer = await self._ask(holders[0], key)
            if answer and answer["status"] == "OK":
                return bytes(answer["data"][key]) if key in answer["data"] else None
            await asyncio.sleep(CHECK_SECONDS)
        return None

    async def _ask(self, holder: str, key: str) -> Any:
        """Gives up when the scheduler has lost the holder, which is long before a connection would time out."""
        request = asyncio.create_task(get_data_from_worker(self._worker.rpc, [key], holder))
        try:
            while True:
                await asyncio.wait([request], timeout=CHECK_SECONDS)
                if request.done() and not request.exception():
                    return request.result()
                has_failed = request.done()
                if has_failed:
                    await asyncio.sleep(4 * CHECK_SECONDS)
                if holder not in await self._holders(key):
                    return None
                if has_failed:
                    raise Problem(
                        f"The worker on {socket.gethostname()} cannot reach the worker at {holder}: {request.exception()}"
                    )
        finally:
            request.cancel()
