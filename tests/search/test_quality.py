import pytest

from tests.support.corpora import corpus
from tests.support.people import ok
from tests.support.searching import found, headings_by_language


@pytest.mark.parametrize("name", ["rust-book.zip", "guides-multilingual.zip"])
def test_a_heading_finds_its_chapter_in_the_top_three_in_each_language(owner, project, name):
    ok(project.upload(corpus(name).read_bytes()))
    ids, languages = project.paths(), headings_by_language(corpus(name))
    assert sum(map(len, languages.values())) > 100
    for language, headings in languages.items():
        hits = [
            ids[path] in [each["id"] for each in found(owner, text, limit=3)]
            for path, text in headings.items()
        ]
        print(name, language, sum(hits), "of", len(hits))
        assert sum(hits) >= 0.95 * len(hits), language
