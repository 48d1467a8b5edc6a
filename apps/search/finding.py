"""Runs a search: the best kind of match first, and the newest first among equals."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from apps.accounts.models import User
from apps.search import terms
from apps.search.engine import Lookup, key_among, texts_of
from apps.search.highlights import Highlighter, at_match
from apps.search.query import Query, parse
from apps.search.sources import Ref, sources
from apps.search.words import words
from apps.things.kinds import Thing

MOST_COUNTED = 1000
TITLES_COMPARED = 200
TYPOS_TRIED = 4


@dataclass
class Hit:
    type: str
    thing: Thing
    score: float
    #: These two are HTML: escaped text, and <mark>.
    title: str
    context: str
    title_says_all: bool

    @property
    def match_url(self) -> str:
        """Opens a text at the words that were found in it. What was sought by its name opens at the top."""
        in_text = self.type in ("page", "document") and "thread_id" not in self.thing.extra
        return (
            at_match(self.thing.url, self.context) if in_text and not self.title_says_all else self.thing.url
        )


@dataclass
class Results:
    hits: list[Hit] = field(default_factory=list)
    total: int = 0
    #: Nothing matched as it was typed, so a typo was forgiven.
    approximate: bool = False


def search(
    actor: User,
    text: str,
    *,
    types: list[str],
    workspace_id: str | None = None,
    tag_id: str | None = None,
    limit: int = 20,
    offset: int = 0,
) -> Results:
    query = typed = parse(text)
    major, minor = Lookup([], query.phrases), Lookup([], query.phrases)
    for source in filter(None, (each.for_types(types) for each in sources().values())):
        keys = source.tagged(actor, tag_id) if tag_id else None
        if not tag_id or keys is not None:
            lookup = minor if source.minor else major
            source.add_to(lookup, actor, workspace_id)
            if keys is not None:
                lookup.conditions.append((source.letter, key_among(keys)))
    if not query.words:
        return Results()
    matches = _matches(query, major, minor)
    for query in () if matches else _forgiving(typed, major, minor):
        if matches := _matches(query, major, minor):
            break
    ranked: dict[int, float] = {}
    wanted = min(offset + limit, len(matches))
    for score, ids in _tiers(query, major, matches, wanted) if wanted else ():
        ranked |= {each: score - min(at, 999) / 20_000 for at, each in enumerate(ids) if each not in ranked}
        if len(ranked) >= wanted:
            break
    shown = dict(list(ranked.items())[offset:wanted])
    return Results(_hits(actor, query, shown), len(matches), bool(matches) and query is not typed)


def _matches(query: Query, major: Lookup, minor: Lookup) -> list[int]:
    """Whole words come first. Where they are enough, the costlier prefix is not looked up at all."""
    found: dict[int, None] = {}

    def add_from(lookup: Lookup) -> None:
        for prefix in dict.fromkeys([False, any(word.open for word in query.words)]):
            if len(found) < MOST_COUNTED:
                found.update(dict.fromkeys(lookup.ids(query.choices(prefix=prefix), MOST_COUNTED)))

    add_from(major)
    if len(found) < MOST_COUNTED:
        add_from(minor.narrowed(query.choices(prefix=True), MOST_COUNTED))
    return list(found)[:MOST_COUNTED]


def _forgiving(query: Query, *lookups: Lookup) -> list[Query]:
    """The guesses are looked up like any words, so they can only find what the actor may open."""
    suspects = query.may_be_typos()[: 2 * TYPOS_TRIED]
    if len(suspects) > 1:
        unknown = [
            word
            for word in suspects
            if not any(replace(each, phrases=[]).ids([word.choice(prefix=True)], 1) for each in lookups)
        ]
        suspects = [] if len(unknown) > 1 else unknown or suspects[:TYPOS_TRIED]
    return [query.forgiving(word) for word in suspects]


def _tiers(
    query: Query, lookup: Lookup, matches: list[int], wanted: int
) -> Iterator[tuple[float, list[int]]]:
    everywhere = query.choices(prefix=True)
    whole = lookup.find(
        [[terms.whole(terms.WHOLE_TITLE, query.typed)]], TITLES_COMPARED, "entry.id, entry.title"
    )
    literal = lookup.ids([[terms.as_written(query.text)]], TITLES_COMPARED) if len(whole) > 1 else []
    whole.sort(key=lambda row: (row[0] not in literal, words(row[1]) != query.typed))
    yield 1.0, [entry_id for entry_id, _ in whole]
    titled = lookup.find(query.choices(terms.IN_TITLE, prefix=True), TITLES_COMPARED, "entry.id, entry.title")
    yield 0.85, [entry_id for entry_id, title in sorted(titled, key=lambda row: len(row[1]))]
    yield 0.7, lookup.ids([[terms.whole(terms.WHOLE_HEADING, query.typed)]], wanted)
    if len(titled) == TITLES_COMPARED:
        yield 0.63, lookup.ids(query.choices(terms.IN_TITLE, prefix=True), wanted)
    yield 0.55, lookup.ids(query.choices(terms.IN_HEADING), wanted)
    if len(query.words) > 1:
        if not query.phrases:
            yield 0.48, replace(lookup, phrases=[f" {' '.join(query.typed)} "]).ids(query.choices(), wanted)
        telling = [term for word in query.words if len(word.text) > 3 for term in word.choice(terms.IN_TITLE)]
        yield 0.4, lookup.ids([telling, *everywhere], wanted) if telling else []
    yield 0.3, lookup.ids(query.choices(terms.FREQUENT), wanted)
    yield 0.2, matches


def present(actor: User, refs: list[Ref]) -> dict[Ref, tuple[str, Thing]]:
    """Each thing with its type."""
    return {
        ref: (source.type_of(ref), thing)
        for letter, source in sources().items()
        if (own := [ref for ref in refs if ref[0][0] == letter])
        for ref, thing in source.present(actor, own).items()
    }


def _hits(actor: User, query: Query, scores: dict[int, float]) -> list[Hit]:
    stored = {pk: ((scope, key), text) for pk, scope, key, text in texts_of(list(scores))}
    things, highlighter, hits = present(actor, [ref for ref, _ in stored.values()]), Highlighter(query), []
    for entry_id, score in scores.items():
        if entry_id in stored and stored[entry_id][0] in things:
            ref, text = stored[entry_id]
            kind, thing = things[ref]
            title, says_all = highlighter.title(thing.title)
            hits.append(Hit(kind, thing, round(score, 5), title, highlighter.context(text), says_all))
    return hits
