"""BRIDGE: cancels the wait for a result at each turn of the event loop, and prints the results of the tasks after it."""

import asyncio
import json
import sys
from importlib import import_module

from distributed import Client, Scheduler, Worker


async def main(bridge: str) -> None:
    sys.path.insert(0, bridge)
    result_of = import_module("pmda_bridge.jobs").result_of
    results = []
    async with (
        Scheduler(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0") as scheduler,
        Worker(scheduler.address, host="127.0.0.1", dashboard_address="127.0.0.1:0"),
        Client(scheduler.address, asynchronous=True) as client,
    ):
        for turns in range(12):
            future = client.submit(int, pure=False)
            while not future.done():
                await asyncio.sleep(0.005)
            waiting = asyncio.create_task(result_of(future))
            for _ in range(turns):
                await asyncio.sleep(0)
            waiting.cancel()
            results.append(await result_of(client.submit(int, turns, pure=False)))
    print(json.dumps(results))


asyncio.run(main(sys.argv[1]))
