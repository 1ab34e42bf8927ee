"""Puts each asset on one worker, from which the others fetch it. It passes the scheduler again only if it is lost."""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

ATTEMPTS = 3


@dataclass
class Asset:
    data: bytes
    is_wanted: bool = True
    future: Any = None
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)

    @property
    def key(self) -> str | None:
        return None if self.future is None else str(self.future.key)


class SharedAssets:
    def __init__(self, client: Any) -> None:
        self._client = client
        self._assets: dict[str, Asset] = {}

    def add(self, name: str, data: bytes) -> None:
        self._assets[name] = Asset(data)

    def forget(self, name: str) -> None:
        del self._assets[name]

    def lost(self, name: str, key: str | None) -> None:
        asset = self._assets[name]
        if asset.key == key:
            asset.is_wanted = True

    def unpin(self) -> None:
        """Lets an adaptive cluster retire the workers that hold them. Workers that have copies keep those."""
        for asset in self._assets.values():
            asset.future = None

    async def keys(self, names: Iterable[str]) -> dict[str, str | None]:
        assets = {name: self._assets[name] for name in names}
        await asyncio.gather(*(self._place(asset) for asset in assets.values() if asset.is_wanted))
        return {name: asset.key for name, asset in assets.items()}

    async def _place(self, asset: Asset) -> None:
        async with asset.lock:
            failures = 0
            while asset.is_wanted:
                if not await self._client.nthreads():
                    # Waiting as a task tells an adaptive cluster to grow.
                    await self._client.submit(int, key=f"pmda_wait-{uuid4().hex}")
                key = f"pmda_asset-{uuid4().hex}"
                try:
                    asset.future = (await self._client.scatter({key: asset.data}))[key]
                    asset.is_wanted = False
                except (OSError, KeyError, asyncio.TimeoutError):
                    # The worker that was to hold it has gone: before it got it, or before the scheduler was told.
                    failures += 1
                    if failures == ATTEMPTS:
                        raise
