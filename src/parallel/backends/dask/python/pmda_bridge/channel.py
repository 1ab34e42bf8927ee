"""The bridge's line to Node. It uses threads, since asyncio cannot wait on stdin on every system."""

import asyncio
import json
import os
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from .frames import PREFIX_BYTES, Head, lengths, opening

Frame = tuple[Head, bytes]

GREETING = b"\0pmda bridge\0"


class Channel:
    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(0), "rb")
        self._output = os.fdopen(os.dup(1), "wb")
        self._writer = ThreadPoolExecutor(1)
        # Nothing that a library or a child process prints or reads may touch the frames.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._write(GREETING, b"")

    def send(self, head: Head, body: bytes = b"") -> Future[None]:
        """Frames go out in the order of the calls."""
        return self._writer.submit(self._write, opening(head, body), body)

    def listen(self, ended: asyncio.Event) -> asyncio.Queue[Frame]:
        """Sets `ended` when Node closes the line or dies."""
        frames: asyncio.Queue[Frame] = asyncio.Queue()
        loop = asyncio.get_running_loop()

        def pump() -> None:
            with suppress(RuntimeError):  # The loop has closed.
                with suppress(EOFError, OSError):
                    while True:
                        loop.call_soon_threadsafe(frames.put_nowait, self._read_frame())
                loop.call_soon_threadsafe(ended.set)

        threading.Thread(target=pump, daemon=True).start()
        return frames

    def _read_frame(self) -> Frame:
        head, body = lengths(self._read(PREFIX_BYTES))
        return json.loads(self._read(head)), self._read(body)

    def _read(self, count: int) -> bytes:
        data = self._input.read(count)
        if len(data) < count:
            raise EOFError
        return data

    def _write(self, start: bytes, body: bytes) -> None:
        with suppress(OSError):  # Node has gone, which the reader notices.
            self._output.write(start)
            self._output.write(body)
            self._output.flush()
