import os
import shutil

import pytest
from playwright.sync_api import expect

from tests.support.browser import Writer, serious_faults, wait_beside
from tests.support.disk import contents, fill
from tests.support.documents import PNG
from tests.support.server import wait_for


@pytest.fixture
def root(writer, tmp_path):
    """A mounted root named `disk…`."""
    (directory := tmp_path / f"disk{os.urandom(3).hex()}").mkdir()
    writer.server.command(
        "addroot", directory.name, str(directory), "--user", writer.api.email
    ).check_returncode()
    yield directory
    shutil.rmtree(directory)


def row(tab, name):
    return tab.get_by_role("option").filter(has=tab.get_by_text(name, exact=True))


def test_upload_a_folder_copy_it_to_another_root_and_cancel_a_second_copy(tab, root, tmp_path):
    tree = {"Trip/notes.md": "# Day one", "Trip/photos/a.txt": "a"}
    fill(tmp_path, tree)
    tab.goto("/")
    tab.locator("#sidebar").get_by_role("link", name="home", exact=True).click()
    expect(tab.get_by_text("Nothing here yet")).to_be_visible()
    tab.get_by_role("button", name="Upload").click()
    with tab.expect_file_chooser() as chooser:
        tab.get_by_role("menuitem", name="Upload a folder").click()
    chooser.value.set_files(tmp_path / "Trip")
    expect(tab.locator("#tasks li")).to_contain_text("Done · 2 of 2 files")
    tab.get_by_role("button", name="Second pane").click()
    row(tab, root.name).dblclick()
    row(tab, "Trip").drag_to(tab.get_by_role("listbox", name=root.name))
    expect(tab.locator("#tasks li").first).to_contain_text("Copy home/Trip")
    expect(row(tab, "Trip")).to_have_count(2)
    expect(tab.locator("#tasks li").first).to_contain_text("Done")
    assert contents(root) == tree

    with (root / "Trip/large").open("wb") as file:
        file.truncate(30 * 2**30)
    row(tab, "Trip").last.click()
    tab.keyboard.press("Control+d")
    expect(tab.locator("#tasks li").first).to_contain_text("of 30 GB · large")
    tab.get_by_role("button", name="Cancel").click()
    expect(tab.locator("#tasks li").first).to_contain_text("Cancelled")
    assert list((root / "Trip copy").iterdir()) == []
    assert serious_faults(tab) == []


def test_everything_by_keyboard(tab, root):
    fill(root, {"a": "1", "b": "22", "c": "333", "sub/": ""})
    tab.goto(f"/files/{root.name}")
    expect(row(tab, "c")).to_be_visible()
    for key in ("a", "Shift+ArrowDown", "Control+x", "Home", "Enter"):
        tab.keyboard.press(key)
    expect(tab).to_have_url(f"/files/{root.name}/sub")
    tab.keyboard.press("Control+v")
    expect(row(tab, "b")).to_be_visible()
    assert contents(root) == {"sub/a": "1", "sub/b": "22", "c": "333"}
    tab.get_by_role("button", name="Undo").click()
    wait_for(lambda: (root / "b").exists())
    tab.go_back()
    row(tab, "c").click()
    tab.keyboard.press("F2")
    tab.keyboard.type("a\n")
    expect(tab.get_by_role("alert")).to_have_text("Target path already exists")
    tab.get_by_label("Name", exact=True).fill("<b>z")
    tab.keyboard.press("Enter")
    expect(row(tab, "<b>z")).to_have_attribute("aria-selected", "true")
    expect(tab.get_by_role("dialog")).to_have_count(0)
    tab.keyboard.press("Shift+Delete")
    tab.get_by_role("button", name="Delete for good").click()
    expect(row(tab, "<b>z")).to_have_count(0)
    assert contents(root) == {"a": "1", "b": "22", "sub/": ""}


def test_a_new_name_is_selected_when_a_later_listing_overtakes_its_own(tab, root):
    fill(root, {"a": "1", "c.txt": "333"})
    tab.goto(f"/files/{root.name}")
    row(tab, "c.txt").click()
    held = []
    tab.route("**/api/browse?*", lambda route: held.append(route))
    tab.keyboard.press("F2")
    tab.keyboard.type("b\n")
    wait_beside(tab, lambda: held)
    tab.evaluate("document.querySelector('.pane[aria-busy]').ariaBusy = null")
    tab.evaluate("document.dispatchEvent(new Event('files-changed'))")
    wait_beside(tab, lambda: len(held) > 1)
    tab.unroute("**/api/browse?*")
    expect(row(tab, "b.txt")).to_have_attribute("aria-selected", "true")


def test_a_large_folder_draws_few_rows_and_sorts(tab, root):
    fill(root, {f"file {number}": "a" * (number == 77) for number in range(3000)})
    tab.goto(f"/files/{root.name}")
    expect(row(tab, "file 0")).to_be_visible()
    tab.keyboard.press("End")
    expect(row(tab, "file 2999")).to_be_in_viewport()
    assert tab.get_by_role("option").count() < 60
    for _ in range(2):
        tab.get_by_role("button", name="Size").click()
    tab.get_by_role("listbox").press("Home")
    expect(tab.get_by_role("option", selected=True)).to_contain_text("file 77")


def test_previews_drops_and_a_scripts_changes(writer, tab, root):
    fill(root, {"a.png": PNG, "b.md": "# Title", "c.html": "<script>alert(1)</script>"})
    tab.goto(f"/files/{root.name}")
    row(tab, "a.png").dblclick()
    expect(tab.locator(".preview-stage img")).to_have_js_property("naturalWidth", 320)
    tab.keyboard.press("ArrowRight")
    expect(tab.get_by_role("heading", name="Title")).to_be_visible()
    tab.keyboard.press("ArrowRight")
    expect(tab.locator(".preview-stage pre")).to_have_text("<script>alert(1)</script>")
    tab.keyboard.press("Escape")
    writer.api.post("/api/files/mkdir", json={"parent_path": root.name, "name": "made"})
    expect(row(tab, "made")).to_be_visible()
    tab.get_by_role("listbox").evaluate(
        """element => {
            const dataTransfer = new DataTransfer();
            for (const name of ["new.txt", "b.md"]) dataTransfer.items.add(new File(["x"], name));
            element.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
    )
    expect(tab.get_by_role("dialog")).to_contain_text("b.md: Target path already exists")
    assert [(root / name).read_text() for name in ("new.txt", "b.md")] == ["x", "# Title"]


def test_a_shared_folder_is_seen_live_and_a_delete_in_it_is_undone(writer, tab, server, new_context):
    colleague = Writer(server, new_context(), "Colleague")
    writer.api.post("/api/files/mkdir", json={"parent_path": "home", "name": "Acme"})
    writer.api.post("/api/files/upload?path=home/Acme", files={"file": ("brief.txt", b"words")})
    colleague.tab.goto("/files")
    tab.goto("/files/home")
    thing = writer.api.post("/api/files/link", json={"path": "home/Acme"}).json()["url"]
    asked = {"thing": thing, "email": colleague.api.email, "role": "editor"}
    token = writer.api.post("/api/access", json=asked).json()["invitation"]["url"].rpartition("/")[2]
    colleague.api.post("/api/invitations/accept", json={"token": token}).raise_for_status()
    expect(row(tab, "Acme")).to_contain_text("Shared")
    expect(row(colleague.tab, "Acme")).to_contain_text("Shared by Writer")
    assert serious_faults(colleague.tab) == []
    for each in (tab, colleague.tab):
        row(each, "Acme").dblclick()
        row(each, "brief.txt").click()
    colleague.tab.keyboard.press("Delete")
    expect(row(tab, "brief.txt")).to_have_count(0)
    colleague.tab.get_by_role("button", name="Undo").click()
    expect(row(tab, "brief.txt")).to_be_visible()
    tab.get_by_role("button", name="Share", exact=True).click()
    expect(tab.get_by_role("dialog")).to_contain_text("Colleague")


def test_undo_is_offered_when_a_delete_has_ended_before_it_is_first_asked_about(writer, tab):
    writer.api.post("/api/files/upload?path=home", files={"file": ("brief.txt", b"words")})
    tab.goto("/files/home")
    row(tab, "brief.txt").click()
    held = []
    tab.route("**/api/tasks?*", lambda route: held.append(route))
    tab.keyboard.press("Delete")
    wait_beside(tab, lambda: held)
    wait_for(
        lambda: [task["status"] for task in writer.api.get("/api/tasks").json()["items"]] == ["completed"]
    )
    tab.unroute("**/api/tasks?*")
    expect(row(tab, "brief.txt")).to_have_count(0)
    tab.get_by_role("button", name="Undo").click()
    expect(row(tab, "brief.txt")).to_be_visible()
