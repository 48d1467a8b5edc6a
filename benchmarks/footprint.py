"""Time to restart and to stop, and memory when idle, beside a bare `manage.py check`."""

import time

from benchmarks.harness import megabytes, running_server, seconds

with running_server() as server:
    server.stop()
    check = seconds(lambda: server.command("check"))
    start = seconds(server.start, runs=1)
    server.sign_up().get("/").raise_for_status()
    time.sleep(5)
    print(f"idle: {megabytes(server):.0f} MB in {len(server.family())} processes")
    print(f"restart to healthy: {start:.2f} s, {start / check:.1f} times `manage.py check`")
    print(f"stop: {seconds(server.stop, runs=1):.2f} s")
