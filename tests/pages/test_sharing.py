import re
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from tests.support.documents import PNG, doc, lines, node, p
from tests.support.people import Api, ok, refused


@pytest.fixture
def page(owner):
    return owner.page("Open letter", content=doc("Dear reader"), properties={"private": "hidden value"})


def test_a_share_is_made_read_changed_and_removed(owner, anonymous, page):
    url = f"/api/pages/{page}/share"
    assert ok(owner.get(url)) == {"share": None}
    share = ok(owner.post(url, {"allowEditing": False}))["share"]
    assert re.fullmatch("[0-9a-f]{32}", share["id"])
    assert share.items() >= {"pageId": page, "allowEditing": False, "expiresAt": None}.items()
    assert ok(owner.get(url)) == {"share": share}

    public = ok(anonymous.get(f"/api/public/{share['id']}"))
    assert public["share"] == {"id": share["id"], "allowEditing": False, "expiresAt": None}
    assert set(public["page"]) == {
        "id",
        "title",
        "icon",
        "cover",
        "content",
        "revision",
        "createdAt",
        "updatedAt",
    }
    assert public["page"]["content"] == doc("Dear reader")

    assert owner.share(page, allowEditing=True) == share["id"]
    assert ok(owner.post(url, {"expiresIn": 60}))["share"]["allowEditing"] is True
    assert ok(owner.delete(url)) == {"success": True}
    assert owner.share(page) != share["id"]
    refused(anonymous.get(f"/api/public/{share['id']}"), 404)
    refused(anonymous.get("/api/public/%00"), 404)


@pytest.mark.parametrize(
    "options",
    [{"expiresIn": 0}, {"expiresIn": True}, {"expiresIn": 10**30}, {"allowEditing": "no"}, {"password": 5}],
)
def test_bad_options_share_nothing(owner, page, options):
    refused(owner.post(f"/api/pages/{page}/share", options), 400)
    assert ok(owner.get(f"/api/pages/{page}/share")) == {"share": None}


def test_the_public_screen_shows_that_page_alone_and_is_not_indexed(owner, anonymous, page):
    other = owner.page("Subpage", page)
    ok(
        owner.patch(
            f"/api/pages/{page}",
            {"content": doc(p("See ", node("pageMention", pageId=other, pageTitle="it")))},
        )
    )
    response = anonymous.get(f"/share/{owner.share(page)}")
    assert "Open letter" in response.text
    assert "noindex" in response["X-Robots-Tag"]
    assert not [
        word for word in (other, "Subpage", "hidden value", owner.user.email) if word in response.text
    ]


def test_an_expired_link_is_410_until_it_is_shared_again(owner, anonymous, page):
    token = owner.share(page, expiresIn=60, allowEditing=True)
    with time_machine.travel(timezone.now() + timedelta(seconds=61)):
        refused(anonymous.get(f"/api/public/{token}"), 410)
        refused(anonymous.patch(f"/api/public/{token}", {"title": "x"}), 410)
        assert anonymous.get(f"/share/{token}").status_code == 410
        owner.share(page)
        ok(anonymous.get(f"/api/public/{token}"))


def test_a_trashed_page_is_gone_from_its_link_favourites_and_recents_until_restored(owner, anonymous):
    page = owner.page("Child", parent := owner.page())
    token = owner.share(page)
    ok(owner.post("/api/favorites", {"pageId": page})), ok(owner.post("/api/recent", {"pageId": page}))

    def reach():
        counts = (
            len(ok(owner.get("/api/favorites"))["favorites"]),
            len(ok(owner.get("/api/recent"))["recentPages"]),
        )
        return anonymous.get(f"/share/{token}").status_code, *counts

    ok(owner.delete(f"/api/pages/{parent}"))
    assert reach() == (404, 0, 0)
    ok(owner.post(f"/api/pages/{parent}/restore"))
    assert reach() == (200, 1, 1)


def test_visitors_edit_only_when_allowed_and_only_the_title_and_text(owner, anonymous, page):
    url = f"/api/public/{owner.share(page)}"
    change = {"title": "Ours", "content": doc("Defaced"), "icon": "💥", "parentId": owner.page()}
    refused(anonymous.patch(url, change), 403)
    owner.share(page, allowEditing=True)
    refused(anonymous.patch(url, {"content": "text"}), 400)
    assert ok(anonymous.patch(url, change))["page"]["title"] == "Ours"
    ok(Api().patch(url, {"content": doc("Again")}))
    assert (owner.read(page)["icon"], owner.read(page)["parentId"]) == (None, None)
    versions = ok(owner.get(f"/api/pages/{page}/versions"))["versions"]
    assert [lines(version["content"]) for version in versions] == [["Defaced"], ["Dear reader"]]


def test_an_editable_links_id_is_hidden_from_those_who_may_not_edit(owner, viewer, page):
    token = owner.share(page)
    assert ok(viewer.get(f"/api/pages/{page}/share"))["share"]["id"] == token
    owner.share(page, allowEditing=True)
    for reader in (viewer, owner.new_key(scope="read")):
        assert token not in reader.get(f"/api/pages/{page}/share").text
    assert token not in viewer.get(f"/page/{page}").text


def test_a_password_is_given_by_header_or_by_form_and_a_new_one_locks_again(owner, anonymous, page):
    token = owner.share(page, password="sésame 芝麻", allowEditing=True)
    url, visitor = f"/api/public/{token}", Client()
    refused(anonymous.get(url), 401)
    refused(anonymous.patch(url, {"title": "x"}, x_share_password="wrong"), 401)
    ok(anonymous.get(url, x_share_password="sésame 芝麻".encode().decode("latin-1")))
    for locked in (visitor.get(f"/share/{token}"), visitor.post(f"/share/{token}", {"password": "wrong"})):
        assert (locked.status_code, "Open letter" in locked.text) == (401, False)
    assert "Dear reader" in visitor.post(f"/share/{token}", {"password": "sésame 芝麻"}, follow=True).text
    owner.share(page, expiresIn=60)
    ok(visitor.get(url))
    owner.share(page, password="another")
    refused(visitor.get(url), 401)
    owner.share(page, password=None)
    ok(anonymous.get(url))


def test_guessing_the_password_is_throttled(owner, anonymous, page, rate_limits):
    url = f"/api/public/{owner.share(page, password='right')}"
    assert [anonymous.get(url, x_share_password="no").status_code for _ in range(11)] == [401] * 10 + [429]


def test_an_image_is_served_through_a_live_share_and_no_other_way(owner, anonymous, page):
    private = owner.attach(page)
    token = owner.share(page, expiresIn=60)
    (block,) = ok(anonymous.get(f"/api/public/{token}"))["page"]["content"]["content"]
    public = block["attrs"]["src"]
    assert public.startswith(f"/share/{token}/")
    assert public in anonymous.get(f"/share/{token}").text
    refused(anonymous.get(private), 401)
    assert anonymous.get(public).getvalue() == PNG
    with time_machine.travel(timezone.now() + timedelta(seconds=61)):
        assert anonymous.get(public).status_code == 410
    owner.share(page, password="locked")
    assert anonymous.get(public).status_code == 401
    ok(owner.delete(f"/api/pages/{page}/share"))
    assert anonymous.get(public).status_code == 404


def test_a_share_does_not_serve_a_removed_file_or_one_that_a_visitor_names(owner, anonymous, page):
    removed, elsewhere = owner.attach(page), owner.attach(owner.page())
    token = owner.share(page, allowEditing=True)
    planted = doc(node("imageBlock", src=elsewhere))
    ok(anonymous.patch(f"/api/public/{token}", {"content": planted}))
    ok(owner.patch(f"/api/pages/{page}", {"content": doc(*planted["content"], "The owner types on")}))
    copy = ok(owner.post(f"/api/pages/{page}/duplicate"))["page"]["id"]
    for share in (token, owner.share(copy)):
        for url in (removed, elsewhere):
            assert anonymous.get(url.replace("/api", f"/share/{share}")).status_code == 404


def test_a_visitors_save_does_not_write_the_link_into_the_page(owner, anonymous, page):
    private = owner.attach(page)
    url = f"/api/public/{owner.share(page, allowEditing=True)}"
    seen = ok(anonymous.get(url))["page"]["content"]
    ok(anonymous.patch(url, {"content": doc(*seen["content"], "Added")}))
    assert owner.read(page)["content"] == doc(node("imageBlock", src=private), "Added")
