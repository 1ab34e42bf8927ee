"""The bridge between pmda and Dask. It speaks frames on stdin and stdout, and ends when stdin does."""

import asyncio
import sys

OLDEST_PYTHON = (3, 10)


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"It is Python {sys.version.split()[0]}, which is too old. Name a newer one in the option `python`.")
    from pmda_bridge.channel import Channel

    channel = Channel()
    try:
        from pmda_bridge.session import serve
    except ImportError as error:
        channel.send(
            {
                "kind": "failed",
                "text": f"The Python at {sys.executable} has no working Dask ({error}). Install it with "
                '`pip install "dask[distributed]"`, or name another Python in the option `python` or in PMDA_PYTHON.',
            }
        ).result()
    else:
        asyncio.run(serve(channel))


# The workers of a local cluster import this file too.
if __name__ == "__main__":
    main()
