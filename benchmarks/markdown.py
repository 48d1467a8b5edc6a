"""Reading and writing Markdown at 100 KB, 1 MB and the size limit; importing; and both beside release 0.1.0.

The release's code comes from git, and runs in a process of its own, in turn with today's.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path

import django
from django.conf import settings
from django.core.management import call_command

RELEASE = "6505735"
SENTENCE = "Some **bold** words, a [link](https://example.com/a) and `code` in a line of plain prose. "
SECTION = (
    f"## Heading\n\n{SENTENCE * 4}\n\n- one\n- two\n  - three\n\n> {SENTENCE}\n\n```python\nx = 1\n```\n\n"
)
DIALECT = f"==Tides==[^1] at $x^2$ or $5, %%privately%% https://example.org/a {SENTENCE}^k7f2a1\n\n"
SHAPES = {
    "mixed notes": ("", SECTION),
    "one paragraph": ("", SENTENCE + "\n"),
    "one list": ("", f"- {SENTENCE}\n"),
    "one table": ("| Name | Count | Note |\n| --- | ---: | --- |\n", f"| Widget | 12 | {SENTENCE}|\n"),
    "the dialect": ("[^1]: A note.\n\n", DIALECT),
}
PARAGRAPH = "The tide came in over the *flats*, and the boats in the [harbour](Scene%200.md) lifted. " * 4
NOTES = 1000


def cpu_seconds(work: Callable[[], object], runs: int = 3) -> float:
    """The least, as whatever else runs can only add to it."""
    times = []
    for _ in range(runs):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def text_of(shape: str, size: int) -> str:
    head, unit = SHAPES[shape]
    return head + unit * (size // len(unit))


def note(number: int) -> str:
    return f"---\ntags: [sea, draft]\n---\n# Scene {number}\n\n" + f"{PARAGRAPH}\n\n" * 6


def measure_here() -> dict[str, float]:
    """With whichever code the working directory has."""
    django.setup()
    settings.ALLOWED_HOSTS.append("testserver")
    call_command("migrate", verbosity=0)
    from apps.richtext.markdown import from_markdown
    from tests.support.imports import imported
    from tests.support.people import Person
    from tests.support.zips import zipped

    took = {"200 notes of 2 KB": cpu_seconds(lambda: [from_markdown(note(1)) for _ in range(200)])}
    for shape in list(SHAPES)[:-1]:
        took[f"{shape}, 100 KB"] = cpu_seconds(partial(from_markdown, text_of(shape, 100_000)), 5)
    vault = zipped({f"Scene {number}.md": note(number) for number in range(NOTES)})
    people = [Person("first"), Person("second")]
    took[f"importing {NOTES:,} notes"] = cpu_seconds(lambda: imported(people.pop(), vault), runs=2)
    return took


def measure_in(checkout: Path) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as data:
        env = os.environ | {
            "PYTHONPATH": str(checkout),
            "DJANGO_SETTINGS_MODULE": "scrivenry.settings",
            "SCRIVENRY_DATA_DIR": data,
        }
        return json.loads(
            subprocess.check_output([sys.executable, "-P", __file__, "--here"], env=env, cwd=checkout)
        )


def compare_with_release() -> None:
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", RELEASE])
        subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
        rounds = [(measure_in(Path(release)), measure_in(Path.cwd())) for _ in range(3)]
    then, now = (
        {name: min(run[name] for run in runs) for name in runs[0]} for runs in zip(*rounds, strict=True)
    )
    print(f"{'':30}{'0.1.0':>10}{'now':>10}{'ratio':>8}")
    for name, seconds in now.items():
        print(f"{name:30}{then[name] * 1000:7.0f} ms{seconds * 1000:7.0f} ms{seconds / then[name]:8.2f}")


def compare_sizes() -> None:
    """Linear work takes ten times as long at each step."""
    from apps.richtext.markdown import from_markdown, to_markdown

    print(f"{'':30}{'100 KB':>10}{'1 MB':>8}{'10 MB':>8}")
    for shape in SHAPES:
        texts = [text_of(shape, size) for size in (100_000, 1_000_000, 10_000_000)]
        runs = (5, 3, 1)
        reading = [cpu_seconds(partial(from_markdown, text), n) for text, n in zip(texts, runs, strict=True)]
        writing = [cpu_seconds(partial(to_markdown, from_markdown(text))) for text in texts[:2]]
        for name, times in {"read": reading, "written": writing}.items():
            steps = "".join(f"{later / earlier:7.1f}x" for earlier, later in pairwise(times))
            print(f"{shape + ', ' + name:30}{times[0] * 1000:7.0f} ms{steps}")


if "--here" in sys.argv:
    print(json.dumps(measure_here()))
else:
    compare_with_release()
    compare_sizes()
