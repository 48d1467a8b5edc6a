"""Reading and writing Markdown at 100 KB and at 1 MB. Linear work gives a ratio near 10."""

from functools import partial

from apps.richtext.markdown import from_markdown, to_markdown
from apps.richtext.to_text import to_text
from benchmarks.harness import seconds

SENTENCE = "Some **bold** words, a [link](https://example.com/a) and `code` in a line of plain prose. "
SECTION = (
    f"## Heading\n\n{SENTENCE * 4}\n\n- one\n- two\n  - three\n\n> {SENTENCE}\n\n```python\nx = 1\n```\n\n"
)
SHAPES = {
    "mixed notes": ("", SECTION),
    "one paragraph": ("", SENTENCE + "\n"),
    "one list": ("", f"- {SENTENCE}\n"),
    "one table": ("| Name | Count | Note |\n| --- | ---: | --- |\n", f"| Widget | 12 | {SENTENCE}|\n"),
}


def measure(head: str, unit: str, size: int) -> dict[str, float]:
    markdown = head + unit * (size // len(unit))
    reading = seconds(partial(from_markdown, markdown), runs=3)
    document = from_markdown(markdown)
    return {
        "from_markdown": reading,
        "to_markdown": seconds(partial(to_markdown, document), runs=3),
        "to_text": seconds(partial(to_text, document), runs=3),
    }


print(f"{'':30}{'100 KB':>10}{'1 MB':>10}{'ratio':>8}")
for shape, (head, unit) in SHAPES.items():
    small, large = measure(head, unit, 100_000), measure(head, unit, 1_000_000)
    for name in small:
        times = f"{small[name] * 1000:7.0f} ms{large[name] * 1000:7.0f} ms"
        print(f"{shape:15}{name:15}{times}{large[name] / small[name]:8.1f}")
