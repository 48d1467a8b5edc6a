import re
from collections import defaultdict
from urllib.parse import urlencode

from apps.core.reading.frontmatter import split_frontmatter
from tests.support.corpora import markdown_files
from tests.support.people import ok


def search(person, query, **more):
    return ok(person.get(f"/api/search?{urlencode({'q': query, **more})}"))


def found(person, query, **more):
    return search(person, query, **more)["results"]


def titles(person, query, **more):
    return [each["title"] for each in found(person, query, **more)]


def headings_by_language(archive):
    """Each file's path with its own heading: the title in its frontmatter, or else its first."""
    languages = defaultdict(dict)
    for name, raw in markdown_files(archive):
        split = split_frontmatter(raw.decode())
        first = re.search(r"^#+ (.+)", split.body, re.MULTILINE)
        if heading := split.metadata.get("title") or (first and first[1]):
            languages[split.metadata.get("lang", "en")][name.removesuffix(".md")] = heading
    return languages
