"""A search among 10,000 pages of 2 KB and among 100,000; and what indexing costs a document."""

from benchmarks.harness import load_pages, running_server, seconds
from benchmarks.pages import COMMON, RARE

QUERIES = {"common": COMMON, "rare": RARE, "prefix": COMMON[:4], "typo": "zepelin"}
INDEXING = """
import time
from apps.documents.markdown.skimming import skim
from apps.search import index
from apps.search.terms import Item
from benchmarks.pages import paragraphs
texts = ["# Title\\n\\n" + "\\n\\n".join(paragraphs(-number)) for number in range(1, 2001)]
began = time.process_time()
for number in range(0, len(texts), 400):
    skimmed = enumerate(map(skim, texts[number : number + 400]), number)
    index.put([Item("x", str(key), "Name", each.text, [], each.headings) for key, each in skimmed])
print(f"indexing a document of 2 KB: {(time.process_time() - began) * 1000 / len(texts):.2f} ms of CPU")
"""

with running_server() as server:
    client, took = server.sign_up(), {}
    for start, end in ((0, 10_000), (10_000, 100_000)):
        load_pages(server, start, end)
        for name, query in QUERIES.items():
            took[name, end] = seconds(lambda: client.get(f"/api/search?q={query}").raise_for_status(), 21)  # noqa: B023
        first = client.get(f"/api/search?q={COMMON}").json()["results"][0]["title"]
        print(f"{end:,} pages: the exact title is first: {first == COMMON}")
    print(server.command("shell", "--no-imports", "--command", f"exec({INDEXING!r}, {{}})").stdout, end="")
for name in QUERIES:
    few, many = took[name, 10_000], took[name, 100_000]
    print(f"{name}: {few * 1000:.1f} ms, then {many * 1000:.1f} ms: {many / few:.1f} times")
