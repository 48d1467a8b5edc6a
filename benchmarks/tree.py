"""Moving a subtree of 10,000 pages of 2 KB, beside moving one page; and reading beside it."""

from itertools import cycle

from benchmarks.harness import running_server, seconds

FILL = """
from apps.pages.models import Page
root = Page.objects.get(pk={root!r})
content = {{"type": "doc", "content": [{{"type": "text", "text": "word " * 400}}]}}
def below(parent, count):
    place = dict(workspace=root.workspace, parent=parent, path=parent.path_below, depth=parent.depth + 1)
    return Page.objects.bulk_create(Page(**place, position=n, content=content) for n in range(count))
for chapter in below(root, 100):
    below(chapter, 99)
"""

with running_server() as server:
    client = server.sign_up()
    big, small, target = (client.post("/api/pages", json={}).json()["page"]["id"] for _ in range(3))

    def moving(page: str) -> float:
        bodies = cycle({"pageId": page, "newParentId": parent} for parent in (target, None))
        return seconds(lambda: client.post("/api/pages/move", json=next(bodies)).raise_for_status(), runs=6)

    def reading(url: str) -> float:
        return seconds(lambda: client.get(url).raise_for_status(), runs=21)

    urls = {"list of 5": "/api/pages?limit=5", "page": f"/api/pages/{small}", "screen": f"/page/{small}"}
    before = {name: reading(url) for name, url in urls.items()}
    server.command("shell", "-c", FILL.format(root=big)).check_returncode()
    one, many = moving(small), moving(big)
    print(f"move: 1 page {one * 1000:.0f} ms, 10,000 pages {many * 1000:.0f} ms, {many / one:.0f} times")
    for name, url in urls.items():
        after = reading(url)
        print(f"{name} among 10,000: {after * 1000:.1f} ms, {after / before[name]:.1f} times that among few")
