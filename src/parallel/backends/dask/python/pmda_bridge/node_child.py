"""On a worker: a warm Node process that speaks ../../../pipe/protocol.ts."""

from __future__ import annotations

import asyncio
import json
import os
import shutil
import signal
import socket
from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from pathlib import Path

from .frames import PREFIX_BYTES, Head, Problem, lengths, opening

PIECE_BYTES = 2**22
KEPT_STDERR_BYTES = 8000
START_SECONDS = 120
LAST_WORDS_SECONDS = 0.2
BROKEN = (asyncio.IncompleteReadError, ConnectionError)


def command_for(setup: Head) -> list[str]:
    """Finds Node and the caller's version of pmda on this host."""
    host = socket.gethostname()
    node = next(filter(None, map(shutil.which, map(os.path.expanduser, setup["nodes"]))), None)
    if node is None:
        raise Problem(
            f"There is no Node on the worker's host {host} (looked for {' and '.join(setup['nodes'])}). "
            "Give its path there in the option `node`."
        )
    folder = Path(setup["pmda"]).expanduser()
    try:
        package = json.loads((folder / "package.json").read_text("utf8"))
    except (OSError, ValueError):
        package = {}
    if package.get("name") != "pmda":
        raise Problem(
            f"There is no pmda in {folder} on the worker's host {host}. Give its folder there in the option `pmda`."
        )
    if package.get("version") != setup["version"]:
        raise Problem(
            f"The worker's host {host} has pmda {package.get('version')} in {folder}, and this is pmda {setup['version']}. "
            "Install the same version there, or give its folder in the option `pmda`."
        )
    return [node, str(folder / setup["childMain"])]


class NodeChild:
    def __init__(
        self,
        process: asyncio.subprocess.Process,
        reader: asyncio.StreamReader,
        writer: asyncio.StreamWriter,
        lifeline: int,
    ) -> None:
        self._process = process
        self._reader = reader
        self._writer = writer
        self._assets: set[str] = set()
        self._stderr = b""
        self._is_in_job = False
        self.ended = asyncio.create_task(self._watch(lifeline))

    @classmethod
    async def spawn(cls, command: list[str]) -> NodeChild:
        ours, theirs = socket.socketpair()
        watched, lifeline = os.pipe()
        try:
            process = await asyncio.create_subprocess_exec(
                *command,
                str(theirs.fileno()),
                str(watched),
                pass_fds=(theirs.fileno(), watched),
                stdin=asyncio.subprocess.DEVNULL,
                stderr=asyncio.subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            ours.close()
            os.close(lifeline)
            raise Problem(f"{command[0]} cannot start on the worker's host {socket.gethostname()}: {error}") from None
        finally:
            theirs.close()
            os.close(watched)
        return cls(process, *await asyncio.open_connection(sock=ours, limit=PIECE_BYTES), lifeline)

    async def greet(self, encoding: int) -> None:
        """Waits until the child is ready, and checks that it will understand the caller."""
        subject = f"Node on the worker's host {socket.gethostname()}"
        try:
            head, _ = await asyncio.wait_for(self._read(), START_SECONDS)
        except asyncio.TimeoutError:
            raise Problem(f"{subject} did not start pmda within {START_SECONDS} s.") from None
        except BROKEN:
            how, stderr = await self.death()
            if (self._process.returncode or 0) < 0:
                raise
            raise Problem(f"{subject} could not start pmda: {how}. Check its version.\n{stderr}".strip()) from None
        if head["encoding"] != encoding:
            raise Problem(f"{subject} encodes data differently from the caller's. Use the same version of Node.")

    async def run(
        self, head: Head, body: bytes, assets: Mapping[str, bytes], emit: Callable[[str, bytes], None]
    ) -> None:
        """Raises one of BROKEN if the child dies."""
        for name, data in assets.items():
            if name not in self._assets:
                await self._write({"kind": "asset", "id": name}, data)
                self._assets.add(name)
        await self._write(head, body)
        self._is_in_job = True
        while (frame := await self._read())[0]["kind"] != "done":
            emit(frame[0]["about"], frame[1])
        self._is_in_job = False

    def keep_only(self, assets: Container[str]) -> None:
        """For an idle child."""
        for name in [name for name in self._assets if name not in assets]:
            self._assets.remove(name)
            self._tell({"kind": "forget", "id": name})

    def ask_to_stop(self) -> None:
        if self._is_in_job:
            self._tell({"kind": "stop"})

    def kill(self) -> None:
        if self._process.returncode is None:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)

    async def death(self) -> tuple[str, str]:
        """Once its pipe has broken: how it ended, and the end of its stderr."""
        await asyncio.wait([self.ended], timeout=LAST_WORDS_SECONDS)
        self.kill()
        await asyncio.wait([self.ended], timeout=LAST_WORDS_SECONDS)
        code = self._process.returncode
        names = {-number.value: number.name for number in signal.Signals}
        how = (
            f"it exited with code {code}"
            if code is not None and code >= 0
            else f"it was killed by {names.get(code or -9, code)}"
        )
        return how, self._stderr.decode(errors="replace")

    async def _watch(self, lifeline: int) -> None:
        try:
            while self._process.stderr and (text := await self._process.stderr.read(KEPT_STDERR_BYTES)):
                self._stderr = (self._stderr + text)[-KEPT_STDERR_BYTES:]
            await self._process.wait()
        finally:
            os.close(lifeline)
            self._writer.close()

    def _tell(self, head: Head) -> None:
        if not self._writer.is_closing():
            self._writer.write(opening(head, b""))

    async def _write(self, head: Head, body: bytes) -> None:
        self._writer.write(opening(head, body))
        for start in range(0, len(body), PIECE_BYTES):
            self._writer.write(memoryview(body)[start : start + PIECE_BYTES])
            await self._writer.drain()

    async def _read(self) -> tuple[Head, bytes]:
        head, body = lengths(await self._reader.readexactly(PREFIX_BYTES))
        return json.loads(await self._reader.readexactly(head)), await self._reader.readexactly(body)
