"""Drives a server over kept-alive connections, using as little of the processor as it can."""

import asyncio
import json
import time
from collections.abc import Callable
from itertools import count

CONNECTIONS = 16


def request(method: str, url: str, headers: dict[str, str], body: object = None) -> bytes:
    content = b"" if body is None else json.dumps(body).encode()
    fields = {
        "Host": "127.0.0.1",
        "Content-Type": "application/json",
        "Content-Length": len(content),
        **headers,
    }
    head = "".join(f"{name}: {value}\r\n" for name, value in fields.items())
    return f"{method} {url} HTTP/1.1\r\n{head}\r\n".encode() + content


async def _drive(port: int, make: Callable[[int], bytes], seconds: float) -> float:
    numbers, began = count(), time.perf_counter()

    async def connection() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while time.perf_counter() - began < seconds:
            writer.write(make(next(numbers)))
            head = await reader.readuntil(b"\r\n\r\n")
            body = await reader.readexactly(int(head.lower().partition(b"content-length:")[2].split()[0]))
            assert head[9:11] == b"20", head + body[:300]
        writer.close()

    await asyncio.gather(*(connection() for _ in range(CONNECTIONS)))
    return next(numbers) / (time.perf_counter() - began)


def rate(port: int, make: Callable[[int], bytes], seconds: float) -> float:
    """Requests a second. `make` gives the request with that number."""
    return asyncio.run(_drive(port, make, seconds))
