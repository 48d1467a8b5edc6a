"""Twenty editors in one page, on two web processes; and opening a page after 100,000 edits."""

import contextlib
import json
import random
import statistics
import threading
import time
from base64 import b64decode

from apps.richtext.shared.document import SharedDocument
from benchmarks.harness import running_server, seconds
from tests.support.coediting import Copy, encoded, over_http
from tests.support.documents import doc

EDITORS, EDITS_EACH, PAUSE_SECONDS = 20, 100, 0.2
TIDY = (
    "import datetime as d; from apps.pages.coediting import log; log.CLOSED_AFTER = d.timedelta(); log.tidy()"
)


def keystroke(copy: Copy, paragraph: int, chance: random.Random) -> str:
    """Anywhere in the paragraph, which is the worst case for Yjs. One in three is a deletion."""
    updates = []
    subscription = copy.document.doc.observe(lambda event: updates.append(event.update))
    text = copy.document.body.children[paragraph].children[0]
    if len(text) > 10 and chance.random() < 1 / 3:
        del text[chance.randrange(len(text))]
    else:
        text.insert(chance.randrange(len(text)), chance.choice("abcdefg "))
    copy.document.doc.unobserve(subscription)
    return encoded(updates[0])


with running_server() as first, first.beside() as second, contextlib.ExitStack() as stack:
    client = first.sign_up()
    clients = [client, second.client(cookies=dict(client.cookies))]
    page = client.post("/api/pages", json={"content": doc(*["Some words"] * EDITORS)}).json()["page"]["id"]
    copies = [over_http(client, page) for _ in range(EDITORS)]
    sockets = [stack.enter_context(copy.connect(clients[n % 2], page)) for n, copy in enumerate(copies)]
    sent, delays = {}, []

    def listen(number: int) -> None:
        heard = 0
        while heard < EDITORS * EDITS_EACH:
            for frame in json.loads(sockets[number].recv(30)):
                if frame.get("update"):
                    heard, (author, at) = heard + 1, sent[frame["update"]]
                    delays.extend([time.perf_counter() - at] if author != number else [])

    listeners = [threading.Thread(target=listen, args=[n]) for n in range(EDITORS)]
    for thread in listeners:
        thread.start()
    chance = random.Random(1)
    for turn in range(EDITORS * EDITS_EACH):
        update = keystroke(copies[author := turn % EDITORS], author, chance)
        sent[update] = author, time.perf_counter()
        sockets[author].send(
            json.dumps({"update": update, "number": turn + 1, "presence": {"client": author}})
        )
        time.sleep(PAUSE_SECONDS / EDITORS)
    for thread in listeners:
        thread.join()
    median, slow = statistics.median(delays), statistics.quantiles(delays, n=20)[-1]
    print(f"an edit reaches the others: median {median * 1000:.0f} ms, 95% within {slow * 1000:.0f} ms")
    stack.close()

    copy = over_http(client, page)
    with copy.connect(client, page) as socket:
        for turn in range(1, 100_001):
            socket.send(json.dumps({"update": keystroke(copy, turn // 50 % EDITORS, chance), "number": turn}))
            if turn % 5000 == 0:
                copy.hear(socket, lambda frame: frame.get("saved") == turn)  # noqa: B023
    content = client.get(f"/api/pages/{page}").json()["page"]["content"]
    fresh = client.post("/api/pages", json={"content": content}).json()["page"]["id"]

    def opening(page_id: str) -> float:
        def work() -> None:
            client.get(f"/page/{page_id}").raise_for_status()
            SharedDocument().apply(
                b64decode(client.post(f"/api/pages/{page_id}/sync", json={}).json()["update"])
            )

        return seconds(work, 11)

    print(f"opening it while it is still in use: {opening(page) / opening(fresh):.1f} times a new page")
    first.command("shell", "--command", TIDY).check_returncode()
    print(f"opening it once compacted: {opening(page) / opening(fresh):.1f} times a new page")
