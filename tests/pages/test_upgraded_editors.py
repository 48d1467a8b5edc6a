"""A browser deletes from a shared document what its schema lacks, so it must never be sent any."""

import pytest

from apps.richtext.shared import schema
from tests.support.coediting import Copy
from tests.support.documents import doc, lines, node
from tests.support.people import ok


@pytest.fixture
def page(owner):
    return owner.page(content=doc("One"))


@pytest.fixture
def old_tab(owner, page, monkeypatch):
    with monkeypatch.context() as before_the_upgrade:
        before_the_upgrade.setattr(schema, "VERSION", "01HZX000")
        return Copy(lambda body: ok(owner.post(f"/api/pages/{page}/sync", body)))


@pytest.mark.parametrize("is_written_first", [False, True])
def test_an_open_tab_hands_in_its_text_and_is_told_to_start_anew(owner, page, old_tab, is_written_first):
    update, columns = old_tab.write("One", "Typed"), node("columnList", node("columnItem", "New"))
    if is_written_first:
        ok(owner.patch(f"/api/pages/{page}", {"content": doc(columns, "One")}))

    reply = old_tab.sync(update=update, content=doc("One", "Typed"), baseRevision=old_tab.revision)

    assert reply["epoch"] != old_tab.epoch
    assert lines(owner.read(page)["content"]) == ["New"] * is_written_first + ["One", "Typed"]


def test_a_scripts_last_update_is_kept(owner, page, old_tab):
    old_tab.sync(update=old_tab.write("One", "Typed"))

    assert lines(owner.read(page)["content"]) == ["One", "Typed"]


def test_a_tab_that_had_not_yet_started_is_asked_to_reload(owner, page):
    url, screen = f"/api/pages/{page}/sync", f"http://testserver/page/{page}"

    assert "Reload" in owner.post(url, {}, referer=screen).text
    assert owner.post(url, {"schema": "01HZX000"}).status_code == 409
    ok(owner.post(url, {"schema": schema.VERSION}, referer=screen))
