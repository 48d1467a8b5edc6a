"""Every way of writing to a page, and every place in it that can hold words."""

import json
from base64 import b64decode

import pytest

from apps.attachments.services import sweep
from apps.pages.coediting import log, syncing
from apps.pages.models import PageRevision, SharedEntry, SharedText
from apps.pages.tasks import prune_revisions
from tests.support.backups import backup, restore
from tests.support.coediting import Copy
from tests.support.documents import PNG, doc, lines, link, node, p, text
from tests.support.history import ROOMS, PageText, later, prose, thin_for_good
from tests.support.people import ok

AROUND, PASSAGE = prose("around", 1200), prose("passage", 260)


@pytest.fixture
def page(owner):
    return PageText(owner, AROUND)


def kept(page):
    return json.dumps(ok(page.owner.get(f"{page.url}/versions"))["versions"])


def open_copy(page):
    return Copy(lambda body: ok(page.owner.post(f"{page.url}/sync", body)))


def fold(page, *updates):
    """As a socket's edits are: all in the log first, and then stored at once."""
    entries = [SharedEntry(author=page.owner.user, update=b64decode(update)) for update in updates]
    log.append(SharedText.objects.get(pk=page.id), entries)
    syncing.fold(page.id)


@pytest.mark.parametrize(
    "block",
    [
        node("imageBlock", src="https://example.org/a.png", caption=PASSAGE),
        node("mathBlock", expression=PASSAGE),
        node("mermaidBlock", code=PASSAGE),
        node("pythonBlock", cells=[{"source": PASSAGE}]),
        {"type": "sticker", "label": PASSAGE},
        p(text("a link", link(f"https://example.org/?q={PASSAGE}"))),
        node("table", node("tableRow", node("tableCell", PASSAGE))),
    ],
    ids=lambda block: block["type"],
)
def test_words_count_wherever_a_page_holds_them(owner, page, block):
    ok(owner.patch(page.url, {"content": doc(AROUND, block)}))
    page.save(f"{AROUND}\na link")
    thin_for_good()
    assert PASSAGE in kept(page)


def test_a_title_is_a_short_text_of_its_own(owner, page):
    for title in ("Minutes of the harbour board", "Minutes of the harbour", "Minutes of the", "Minutes"):
        ok(owner.patch(page.url, {"title": title}))
    assert "Minutes of the harbour board" in kept(page)


def test_a_removed_picture_is_kept_and_is_still_there_when_restored(owner, page):
    address = ok(owner.upload(page.id))["attachment"]["url"]
    ok(owner.patch(page.url, {"content": doc(AROUND, node("imageBlock", src=address))}))
    page.save(AROUND)
    thin_for_good()
    with later(days=100):
        sweep()
    page.restore(next(iter(page.versions())))
    assert address in json.dumps(owner.read(page.id))
    assert owner.get(address).getvalue() == PNG


def test_markdown_merges_and_a_shares_visitors_keep_what_they_remove(owner, anonymous, page):
    public, other = f"/api/public/{owner.share(page.id, allowEditing=True)}", prose("other", 260)
    for markdown in (f"{AROUND}\n\n{PASSAGE}", AROUND):
        ok(owner.key.patch(f"/api/v1/pages/{page.id}", {"markdown": markdown}))
    for content in (doc(AROUND, other), doc(AROUND)):
        ok(anonymous.patch(public, {"content": content}))
    base = ok(owner.patch(page.url, {"content": doc(AROUND, PASSAGE[::-1])}))["page"]["revision"]
    page.save(f"Above\n{AROUND}\n{PASSAGE[::-1]}")
    assert ok(owner.patch(page.url, {"content": doc(AROUND), "baseRevision": base}))["merged"]
    assert all(map(page.has, [PASSAGE, other, PASSAGE[::-1]]))


def test_a_passage_backspaced_in_the_live_editor_is_kept_whole(page):
    copy = open_copy(page)
    fold(page, copy.write(AROUND, PASSAGE[:100]))
    for length in range(len(PASSAGE), 0, -12):
        fold(page, copy.write(AROUND, PASSAGE[:length]))
    assert page.has(PASSAGE)


@pytest.mark.parametrize("left", [[AROUND], [AROUND, "Something else"]])
def test_words_that_came_and_went_between_two_folds_are_kept(owner, page, left):
    copy = open_copy(page)
    fold(page, copy.write(AROUND, PASSAGE[:100]), copy.write(AROUND, PASSAGE), copy.write(*left))
    assert lines(owner.read(page.id)["content"]) == left
    assert page.has(PASSAGE)


@pytest.mark.parametrize("room", ROOMS)
def test_a_backup_has_the_listed_versions_as_plain_text(owner, room):
    written = room(owner, PASSAGE)
    for state in (f"{AROUND} teh", f"{AROUND} the", f"{AROUND} the end, teh", f"{AROUND} the end, the"):
        written.save(state)
    before, file = list(written.versions().values()), backup(owner)
    assert PASSAGE in json.dumps([file["data"]["pageVersions"], file["data"]["documentRevisions"]])
    restore(owner, file)
    assert list(written.versions().values()) == before == [PASSAGE]


def test_merge_bases_are_small_and_each_still_merges_after_pruning(owner):
    blocks = [prose(number, 400) for number in range(30)]
    page = PageText(owner, "\n".join(blocks))
    for turn in range(70):
        blocks[-1] += f" {turn}"
        with later(minutes=2 if turn >= 30 else 0):
            page.save("\n".join(blocks))
    sizes = sorted(len(state) for state in PageRevision.objects.values_list("state", flat=True))
    assert sum(sizes) < 2 * sizes[-1]
    with later(days=1):
        prune_revisions.delay()
    assert list(PageRevision.objects.order_by("number").values_list("number", flat=True)) == [1, 31]
    sent = [*blocks[1:-1], blocks[-1].partition(" 30 ")[0]]
    merged = ok(owner.patch(page.url, {"content": doc(*sent), "baseRevision": 31}))["page"]
    assert lines(merged["content"]) == blocks[1:]


def test_merge_bases_that_each_stood_a_while_are_bounded_too(owner, page, settings):
    settings.MAX_HISTORY_VERSIONS = 5
    for turn in range(70):
        with later(minutes=2 * turn):
            page.save(str(turn))
    assert PageRevision.objects.count() == 55
