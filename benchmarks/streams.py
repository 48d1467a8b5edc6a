"""What 1,000 open streams cost, and how soon a write reaches them all through two web processes."""

import resource
import socket
import time

from benchmarks.harness import megabytes, running_server
from tests.support.server import Server

STREAMS = 1000


def threads(server: Server) -> int:
    return sum(process.num_threads() for process in server.family())


def read_until(connection: socket.socket, word: bytes) -> None:
    received = b""
    while word not in received:
        received += (more := connection.recv(4096))
        assert more, received


_, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 8192), most_files))

with running_server("--workers", "2") as server:
    client = server.sign_up()
    url = f"/api/pages/{client.post('/api/pages', json={}).json()['page']['id']}"
    login = client.cookies["sessionid"]
    request = f"GET {url}/subscribe HTTP/1.1\r\nHost: 127.0.0.1\r\nCookie: sessionid={login}\r\n\r\n"

    def subscribe() -> socket.socket:
        connection = socket.create_connection(("127.0.0.1", server.port), timeout=30)
        connection.sendall(request.encode())
        read_until(connection, b"connected")
        return connection

    for _ in range(100):  # Warms both processes.
        subscribe().close()
    memory, thread_count = megabytes(server), threads(server)
    connections = [subscribe() for _ in range(STREAMS)]
    added, new_threads = megabytes(server) - memory, threads(server) - thread_count
    print(f"{STREAMS} streams add {added:.0f} MB ({added / memory:.0%}) and {new_threads} threads")

    start = time.perf_counter()
    client.patch(url, json={"title": "Changed"}).raise_for_status()
    write = time.perf_counter() - start
    for connection in connections:
        read_until(connection, b"update")
    reach = time.perf_counter() - start
    print(f"a write takes {write * 1000:.0f} ms, and has reached all after {reach * 1000:.0f} ms")
