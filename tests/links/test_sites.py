"""A page's link with its subpages, and what any page's link keeps from its visitors."""

import re

import pytest
from django.conf import settings

from apps.richtext.document import walk
from apps.richtext.markdown import from_markdown, to_markdown
from tests.support.access import restrict
from tests.support.backups import backup, restore
from tests.support.documents import doc, node, p
from tests.support.html import Rendered
from tests.support.people import SECRET, Api, count_queries, ok


def write(person, page, markdown):
    ok(person.patch(f"/api/pages/{page}", {"content": from_markdown(markdown)}))


@pytest.fixture
def handbook(owner):
    top = owner.page("Handbook")
    leave = owner.page("Leave", top, content=from_markdown("Ask early.\n\n## Sick days\n\nStay in bed."))
    tools = owner.page("Tools", top)
    return {"top": top, "leave": leave, "tools": tools, "git": owner.page("Git", tools)}


@pytest.fixture
def token(owner, handbook):
    return owner.share(handbook["top"], includeSubpages=True)


def everything(token, ids):
    """All that a visitor can get."""
    paths = [f"/share/{token}{tail}" for tail in ("", "?q=pay", *(f"/{each}" for each in ids))]
    paths += [f"/api/public/{token}{tail}" for tail in ("", "/pages", *(f"/pages/{each}" for each in ids))]
    return "".join(Api().get(path).text for path in paths)


def found(token, query):
    return [hit["title"] for hit in ok(Api().get(f"/api/public/{token}/search?q={query}"))["results"]]


def test_a_link_shows_no_subpage_until_it_is_told_to(owner, anonymous, handbook):
    token = owner.share(handbook["top"])
    assert anonymous.get(f"/share/{token}/{handbook['leave']}").status_code == 404
    assert "Leave" not in everything(token, [])
    assert found(token, "bed") == []

    assert owner.share(handbook["top"], includeSubpages=True) == token
    assert "Stay in bed." in anonymous.get(f"/share/{token}/{handbook['leave']}").text
    pages = ok(anonymous.get(f"/api/public/{token}/pages"))["pages"]
    assert [page["title"] for page in pages] == ["Handbook", "Leave", "Tools", "Git"]
    assert ok(owner.get(f"/api/shares?thing=/page/{handbook['git']}"))["offer"]["isBehindAnotherLink"]
    private = owner.page("Mine", handbook["top"], private=True)
    assert [">Published<" in owner.get(f"/page/{each}").text for each in (handbook["git"], private)] == [
        True,
        False,
    ]


def test_links_mentions_and_embeds_lead_within_the_site(owner, anonymous, handbook, token):
    leave, outside = f"/page/{handbook['leave']}", f"/page/{owner.page()}"
    links = f"[Old name]({leave}) [ill]({settings.PUBLIC_URL}{leave}#Sick%20days) [*out*]({outside})"
    write(owner, handbook["tools"], f"{links}\n\n![]({leave}#sick-days)\n\n[Gone]({outside})")

    html = anonymous.get(f"/share/{token}/{handbook['tools']}").text.partition('id="editor"')[2]
    text = Rendered(html.partition("<nav")[0])
    there = f"/share/{token}/{handbook['leave']}"
    assert [given.get("href") for tag, given in text.tags if tag == "a"] == [
        *(there, f"{there}#text-sick-days", None, f"{there}#sick-days")
    ]
    assert text.text.split() == [">Leave", "ill", "outLeaveSick", "daysStay", "in", "bed."]
    assert re.findall(r'href="[^"]*/(\w+)" rel="(prev|next)"', html) == [
        *((handbook["leave"], "prev"), (handbook["git"], "next"))
    ]


@pytest.mark.parametrize("editable", [False, True])
def test_nothing_private_shows_by_any_way(owner, handbook, editable):
    top, secret = handbook["top"], doc(f"{SECRET} pay")
    private = owner.page(SECRET, top, content=secret, private=True)
    hidden = [private, owner.page(SECRET, private, content=secret), owner.page(SECRET, content=secret)]
    hidden += [
        owner.page(SECRET, top, content=secret, isTemplate=True),
        owner.page(SECRET, top, content=secret),
    ]
    ok(owner.delete(f"/api/pages/{hidden[-1]}"))
    notes = f"%%{SECRET} pay[^1]%%\n\n## A %%{SECRET}%%\n\n[TOC]\n\n%%\n{SECRET}\n%%\n\n[^1]: {SECRET}\n\n"
    notes += "".join(f"[{SECRET}](/page/{each})\n\n![{SECRET}](/page/{each})\n\n" for each in hidden)
    write(owner, handbook["leave"], notes)
    content = from_markdown(f"{notes}![](/page/{handbook['leave']})")
    for href in ("/list/1", f"/page/{private}#a-heading"):
        content["content"].append(p("See ", node("itemMention", href=href, title=SECRET)))
    ok(owner.patch(f"/api/pages/{top}", {"content": content}))
    token = owner.share(top, includeSubpages=True, allowEditing=editable)

    assert SECRET not in everything(token, [*handbook.values(), *hidden])
    assert found(token, SECRET) == found(token, "pay") == []


def test_a_site_under_a_restricted_page_has_its_subpages(owner, handbook):
    restrict(f"/page/{handbook['top']}", owner)

    assert found(owner.share(handbook["tools"], includeSubpages=True), "git") == ["Git"]


def test_a_picture_is_served_only_while_a_published_text_shows_it(owner, anonymous, handbook, token):
    url = owner.attach(handbook["git"])
    public = f"/share/{token}/attachments/{url[-26:]}"
    assert anonymous.get(public).status_code == 200

    write(owner, handbook["git"], f"%%\n![]({url})\n%%")
    assert anonymous.get(public).status_code == 404
    write(owner, handbook["git"], f"![]({url})")
    restrict(f"/page/{handbook['tools']}", owner)
    assert anonymous.get(public).status_code == 404


def test_its_search_finds_titles_first_and_opens_at_the_match(owner, anonymous, handbook, token):
    write(owner, handbook["top"], "We use <git> daily.")

    assert found(token, "git") == ["Git", "Handbook"]
    assert (found(token, '"in bed"'), found(token, '"bed in"')) == (["Leave"], [])
    html = anonymous.get(f"/share/{token}?q=daily").text
    assert f'href="/share/{token}?find=daily"' in html
    assert "&lt;git&gt; <mark>daily</mark>" in html


def test_indexing_is_off_at_first_and_behind_a_password(owner, anonymous, handbook, token):
    def refusals():
        reply = anonymous.get(f"/share/{token}/{handbook['git']}", x_share_password="open sesame")
        return "X-Robots-Tag" in reply, "noindex" in reply.text

    assert refusals() == (True, True)
    owner.share(handbook["top"], allowIndexing=True)
    assert refusals() == (False, False)
    owner.share(handbook["top"], password="open sesame")
    assert refusals() == (True, True)
    assert "Git" not in everything(token, handbook.values())


def test_only_a_page_can_be_a_site(owner, project):
    reply = owner.post("/api/shares", {"thing": f"/project/{project.id}", "includeSubpages": True})

    assert reply.status_code == 400


def test_a_chat_program_gets_a_card(owner, anonymous, handbook, token):
    url = owner.attach(handbook["git"])
    write(owner, handbook["git"], f'%%{SECRET}%%\n\nCommit "often".\n\n![]({url})')

    tags = Rendered(anonymous.get(f"/share/{token}/{handbook['git']}").text).tags
    assert {given["property"]: given["content"] for _, given in tags if "property" in given} == {
        "og:type": "article",
        "og:site_name": "Handbook",
        "og:title": "Git",
        "og:description": 'Commit "often".',
        "og:url": f"{settings.PUBLIC_URL}/share/{token}/{handbook['git']}",
        "og:image": f"{settings.PUBLIC_URL}/share/{token}/attachments/{url[-26:]}",
    }


def test_a_visitors_edit_keeps_what_they_were_not_shown(owner, anonymous):
    other = owner.page("Other")
    markdown = f"Ask 5. %%or 4[^1]%% [Other](/page/{other})\n\n%%\n\nA plan\n\n%%\n\n[^1]: Lowest\n"
    page = owner.page(content=from_markdown(markdown))
    url = f"/api/public/{owner.share(page, allowEditing=True)}"
    content = ok(anonymous.get(url))["page"]["content"]
    next(each for each in walk(content) if each["type"] == "text")["text"] = "Ask 6. "
    content["content"].append(p(node("footnoteRef", label="1")))

    assert "Lowest" not in str(ok(anonymous.patch(url, {"content": content})))
    assert to_markdown(owner.read(page)["content"]).startswith(markdown.replace("Ask 5", "Ask 6"))


def test_a_visitor_who_deletes_a_private_note_can_undo_that(owner, anonymous):
    page = owner.page(content=from_markdown("Ask 5. %%or 4%%"))
    url = f"/api/public/{owner.share(page, allowEditing=True)}"
    read = ok(anonymous.get(url))["page"]["content"]

    for content in (doc("Oops"), read):
        ok(anonymous.patch(url, {"content": content}))

    assert to_markdown(owner.read(page)["content"]) == "Ask 5. %%or 4%%\n"


def test_a_visitor_cannot_multiply_a_private_note(owner, anonymous):
    page = owner.page(content=from_markdown("%%Same%%\n\n%%Same%%"))
    url = f"/api/public/{owner.share(page, allowEditing=True)}"
    blocks = ok(anonymous.get(url))["page"]["content"]["content"]

    ok(anonymous.patch(url, {"content": doc(*blocks * 50)}))

    assert to_markdown(owner.read(page)["content"]).count("Same") == 2


def test_a_visitors_edit_merges_with_a_change_to_a_private_note(owner, anonymous):
    page = owner.page(content=from_markdown("%%One%%\n\nText"))
    url = f"/api/public/{owner.share(page, allowEditing=True)}"
    read = ok(anonymous.get(url))["page"]
    write(owner, page, "%%One and two%%\n\nText")
    read["content"]["content"].append(p("More"))

    ok(anonymous.patch(url, {"content": read["content"], "baseRevision": read["revision"]}))

    assert to_markdown(owner.read(page)["content"]) == "%%One and two%%\n\nText\n\nMore\n"


def test_a_restore_never_widens_a_site(owner, anonymous, handbook, token):
    file = backup(owner)
    restore(owner, file)
    assert found(token, "git") == ["Git"]

    ok(owner.delete(f"/api/pages/{handbook['git']}"))
    restore(owner, file)
    assert anonymous.get(f"/share/{token}").status_code == 404


def test_a_page_of_a_site_takes_as_many_queries_whatever_its_size(owner, anonymous, handbook, token):
    before = count_queries(lambda: anonymous.get(f"/share/{token}/{handbook['git']}"))
    for number in range(5):
        owner.page(f"More {number}", handbook["git"])

    assert count_queries(lambda: anonymous.get(f"/share/{token}/{handbook['git']}")) == before
