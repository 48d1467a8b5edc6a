"""Several writers edit at random while the clock moves and thinning runs. Then a script floods the text.

No word is written twice, so the test knows what left by comparing sets, and shares no code with the policy.
"""

import os
import random
from datetime import UTC, datetime, timedelta
from itertools import groupby

import pytest
import time_machine

from tests.support.history import ROOMS, thin, thin_for_good, words

SEEDS = range(int(os.environ.get("SCRIVENRY_TEST_EXAMPLES", 2)))
SAVES, LIMIT = 160, 60
#: As docs/history.md states: no stretch this long is lost, and one version has all of a passage but that.
PASSAGE, MOST_LACKING = 200, 150


def length(some):
    return sum(len(word) + 1 for word in some)


class Session:
    """Each job is a generator that changes one paragraph, and yields wherever a save may come."""

    def __init__(self, chance):
        self.chance, self.paragraphs = chance, [words(chance, 400) for _ in range(3)]
        self.jobs = []
        #: Each passage that a job took away.
        self.removed = []

    def text(self):
        return "\n".join(map(" ".join, self.paragraphs))

    def step(self, most_jobs):
        if len(self.jobs) < most_jobs:
            self.start()
        job = self.chance.choice(self.jobs)
        if next(job[1], "done") == "done":
            self.jobs.remove(job)

    def start(self):
        idle = [
            each
            for each in self.paragraphs
            if length(each) > PASSAGE and all(each is not job[0] for job in self.jobs)
        ]
        if not idle or self.chance.random() < 0.45:
            self.paragraphs.insert(self.chance.randint(0, len(self.paragraphs)), paragraph := [])
            self.jobs.append((paragraph, self.type(paragraph)))
            return
        paragraph = self.chance.choice(idle)
        work = self.chance.choice([self.cut, self.erase, self.erase, self.overwrite, self.move])
        self.jobs.append((paragraph, work(paragraph)))

    def type(self, paragraph):
        for _ in range(self.chance.randint(4, 9)):
            paragraph += words(self.chance, self.chance.choice([20, 60, 120]))
            yield
            if self.chance.random() < 0.2:
                paragraph.pop()
                yield

    def cut(self, paragraph):
        self.removed.append(list(paragraph))
        paragraph[:] = words(self.chance, length(paragraph)) if self.chance.random() < 0.5 else []
        yield

    def erase(self, paragraph):
        passage, end = list(paragraph), self.chance.choice([0, -1])
        while paragraph:
            for _ in range(min(len(paragraph), self.chance.randint(1, 4))):
                paragraph.pop(end)
            yield
        self.removed.append(passage)

    def overwrite(self, paragraph):
        passage, places = list(paragraph), list(range(len(paragraph)))
        if self.chance.random() < 0.5:
            self.chance.shuffle(places)
        for place in places:
            paragraph[place] = words(self.chance, 1)[0]
            if self.chance.random() < 0.5:
                yield
        yield
        self.removed.append(passage)

    def move(self, paragraph):
        self.paragraphs.remove(paragraph)
        self.paragraphs.insert(self.chance.randint(0, len(self.paragraphs)), paragraph)
        yield


def play(room, owner, seed, committing):
    """Returns the text, its session, and everything that was ever saved."""
    chance = random.Random(seed)
    session, writers = Session(chance), [owner.new_key() for _ in range(3)]
    with time_machine.travel(datetime.now(UTC).replace(hour=9, minute=0, second=0), tick=False) as clock:
        text, saved, writer = room(owner, session.text()), [session.text()], writers[0]
        for _ in range(SAVES):
            session.step(most_jobs=1 + seed % 2 * 2)
            writer = chance.choice(writers) if chance.random() < 0.08 else writer
            clock.shift(timedelta(seconds=chance.choices([2, 400, 4000, 200_000], [100, 3, 1, 1])[0]))
            text.save(session.text(), by=writer)
            saved.append(session.text())
            if chance.random() < 0.04:
                thin()
        assert len(text.versions()) < SAVES / 3
        script = owner.new_key()
        for _ in range(LIMIT):
            with committing(execute=True):
                text.save(" ".join(words(chance, 300)), by=script)
        assert LIMIT * 0.9 < len(text.versions()) <= LIMIT
        thin_for_good()
    return text, session, saved


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("room", ROOMS)
def test_every_removed_passage_can_be_restored(
    owner, room, seed, settings, django_capture_on_commit_callbacks
):
    settings.MAX_HISTORY_VERSIONS = LIMIT
    text, session, saved = play(room, owner, seed, django_capture_on_commit_callbacks)
    versions = text.versions()
    anywhere = {word for each in versions.values() for word in each.split()}
    for state in saved:
        assert all(
            held or length(run) < PASSAGE for held, run in groupby(state.split(), anywhere.__contains__)
        )
    assert len(session.removed) >= 2
    for passage in session.removed:
        best = min(versions, key=lambda version: length(set(passage) - set(versions[version].split())))
        assert length(set(passage) - set(text.restore(best).split())) < MOST_LACKING
