"""The frames of ../../../pipe/frames.ts: two lengths, a head in JSON, and a body that Python never reads."""

import json
import struct
from typing import Any

Head = dict[str, Any]

PREFIX_FORMAT = "<IQ"
PREFIX_BYTES = struct.calcsize(PREFIX_FORMAT)


class Problem(Exception):
    """Its text is fit to show to the user as it is."""


def opening(head: Head, body: bytes) -> bytes:
    """All of a frame that comes before its body."""
    text = json.dumps(head).encode()
    return struct.pack(PREFIX_FORMAT, len(text), len(body)) + text


def lengths(prefix: bytes) -> tuple[int, int]:
    head, body = struct.unpack(PREFIX_FORMAT, prefix)
    return head, body
