import pytest
from playwright.sync_api import expect

from tests.support.browser import saved, serious_faults, wait_beside
from tests.support.documents import PNG
from tests.support.server import wait_for
from tests.support.zips import unzipped, zipped

VAULT = {
    "Book/One.md": "# One\r\n\r\n*  It   began with [[Aria]].\r\n\r\n![](map.png)\r\n",
    "Book/map.png": PNG,
    "People/Aria.md": "A sailor.",
    "notes.txt": "",
}


class Room:
    def __init__(self, writer):
        self.api, self.tab = writer.api, writer.tab
        self.id = self.api.post("/api/projects", json={"name": "Novel"}).json()["id"]

    def open(self, name, content="", **fields):
        """Makes a document, and opens it with the caret at its end."""
        document = self.api.post("/api/documents", json={"name": name, "content": content, **fields}).json()
        self.url = f"/api/documents/{document['id']}"
        self.tab.goto(f"/project/{self.id}/document/{document['id']}")
        self.focus_end()

    def focus_end(self):
        self.tab.locator(".cm-editor .cm-content").focus()
        self.tab.keyboard.press("Control+End")

    def stored(self, key="content"):
        return self.api.get(self.url).json()[key]

    def row(self, name):
        return self.tab.locator("#binder .tree-row", has=self.tab.get_by_text(name, exact=True))


@pytest.fixture
def room(writer):
    return Room(writer)


def test_import_edit_branch_compare_and_export(tab):
    tab.goto("/")
    tab.get_by_role("button", name="Start a project").click()
    tab.keyboard.type("Voyage\n")
    with tab.expect_file_chooser() as chooser:
        tab.get_by_role("button", name="Import", exact=True).click()
    chooser.value.set_files({"name": "vault.zip", "mimeType": "application/zip", "buffer": zipped(VAULT)})
    expect(tab.locator(".figures")).to_have_text("Created2Updated0Skipped2Failed0")
    tab.get_by_role("button", name="Done").click()
    tab.locator("#item").get_by_text("Book").click()
    tab.locator("#item").get_by_text("One").click()
    tab.locator("#drafts").click()
    tab.get_by_role("menuitem", name="Start a new draft").click()
    tab.keyboard.type("Second pass\n")
    expect(tab.locator("#drafts")).to_have_text("Draft 2: Second pass")
    tab.locator(".cm-editor .cm-content").focus()
    tab.keyboard.press("Control+End")
    tab.keyboard.type("\n- storm\ncalm\n\nThe end")
    expect(tab.locator("#counts")).to_have_text("9 words · folder 9 · project 11")
    assert serious_faults(tab) == []
    tab.get_by_role("button", name="Preview").click()
    expect(tab.locator("#preview img")).to_have_js_property("naturalWidth", 320)
    expect(tab.locator("#preview").get_by_role("link", name="Aria")).to_be_visible()
    tab.locator("#item-menu").click()
    with tab.expect_download() as download:
        tab.get_by_role("menuitem", name="Export the project").click()
    exported = unzipped(download.value.path().read_bytes())["Book/One.md"].decode()
    assert exported == VAULT["Book/One.md"].replace("\r\n", "\n") + "\n- storm\n- calm\n\nThe end"
    tab.locator("#drafts").click()
    tab.get_by_role("menuitem", name="Compare drafts").click()
    expect(tab.locator(".diff ins", has_text="The end")).to_be_visible()
    assert serious_faults(tab) == []


def test_the_binder_creates_renames_drags_and_rolls_back(room, tab):
    room.open("Loose")
    tab.get_by_label("New document").click()
    tab.keyboard.type("Part//Scene\n")
    expect(tab.get_by_role("alert")).to_contain_text("consecutive slashes")
    tab.get_by_label("Name").fill("Part/Scene")
    tab.keyboard.press("Enter")
    expect(tab.locator("#crumbs")).to_contain_text("Scene")
    room.row("Loose").drag_to(room.row("Part"))
    wait_for(lambda: room.stored("path") == "Part/Loose")
    for name in ("Scene", "Tight"):
        room.row("Loose").get_by_role("link").press("F2")
        tab.keyboard.type(f"{name}\n")
        expect(tab.get_by_text("already exists in this location")).to_be_visible()
    wait_for(lambda: room.stored("path") == "Part/Tight")
    room.row("Part").click(button="right")
    tab.get_by_role("menuitem", name="Move to trash").click()
    expect(tab.get_by_text("Nothing here yet")).to_be_visible()
    tab.get_by_role("button", name="Undo").click()
    expect(room.row("Part")).to_be_visible()


def test_a_scripts_write_shows_and_is_merged_with_typing(room, tab):
    room.open("a", "The sea was grey and the sky was low.")
    room.api.patch(room.url, json={"content": "The sea was green and the sky was low."})
    expect(tab.locator(".cm-content")).to_contain_text("green")
    room.tab.context.set_offline(True)
    tab.keyboard.type(" Rain")
    expect(tab.locator("#save-status")).to_have_text("Offline, kept on this device")
    room.api.patch(room.url, json={"content": "A sea so green and the sky was low."})
    room.tab.context.set_offline(False)
    saved(tab)
    tab.keyboard.type(" fell.")
    saved(tab)
    assert room.stored() == "A sea so green and the sky was low. Rain fell."


def test_the_writer_chooses_where_changes_overlap(room, tab):
    room.open("a", "First.\n\nMiddle.\n\nLast")
    tab.context.set_offline(True)
    tab.keyboard.type("ly mine")
    room.api.patch(room.url, json={"content": "Opening.\n\nMiddle.\n\nFinally theirs"})
    tab.context.set_offline(False)
    tab.get_by_role("button", name="Choose what to keep").click()
    tab.get_by_role("radio", name="Yours Lastly mine").check()
    tab.get_by_role("button", name="Keep these").click()
    saved(tab)
    assert room.stored() == "Opening.\n\nMiddle.\n\nLastly mine"


def test_a_lost_reply_is_no_conflict_and_unsent_text_survives_a_reload(room, tab):
    room.open("a", "One")
    tab.route("**/api/documents/*", lambda route: (route.fetch(), route.abort()), times=1)
    tab.keyboard.type(" tw")
    wait_beside(tab, lambda: room.stored() == "One tw")
    tab.route("**/api/documents/*", lambda route: route.abort())
    tab.keyboard.type("o three")
    expect(tab.locator("#save-status")).to_contain_text("kept on this device")
    tab.reload()
    expect(tab.locator(".cm-content")).to_have_text("One two three")
    tab.unroute("**/api/documents/*")
    saved(tab)
    assert room.stored() == "One two three"


def test_the_json_editor_points_at_an_error_and_holds_the_text_back(room, tab):
    room.open("settings", '{\n  "a": 1\n}', format="json")
    tab.keyboard.press("Backspace")
    tab.keyboard.type('"b": 2}')
    expect(tab.locator(".json-fault")).to_contain_text("Line 3")
    expect(tab.locator("#save-status")).to_have_text("Not saved, kept on this device")
    tab.keyboard.press("Home")
    tab.keyboard.type(",")
    saved(tab)
    assert "".join(room.stored().split()) == '{"a":1,"b":2}'


def test_history_shows_a_change_and_restores(room, tab):
    room.open("a", "The old words")
    tab.keyboard.type(" and new")
    tab.locator("#item-menu").click()
    tab.get_by_role("menuitem", name="History").click()
    expect(tab.locator(".diff ins")).to_have_text("and new")
    tab.locator(".versions > a").last.click()
    tab.get_by_role("button", name="Restore").click()
    expect(tab.locator(".cm-content")).to_have_text("The old words")


def test_replace_says_what_it_will_delete(room, tab):
    room.open("Part/Old")
    tab.evaluate(
        """bytes => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([new Uint8Array(bytes)], "new.zip"));
            const drop = new DragEvent("drop", { dataTransfer, bubbles: true });
            document.querySelector("#binder").dispatchEvent(drop);
        }""",
        list(zipped({"New.md": "a"})),
    )
    tab.get_by_label("Replace this draft").check()
    tab.get_by_role("button", name="Import").click()
    tab.get_by_role("button", name="Done").click()
    expect(tab.locator("#binder")).to_have_text("New")


def test_the_editor_keeps_the_line_ends_that_a_script_wrote(room, tab):
    room.open("a", "One\r\nTwo")
    tab.keyboard.type("\nThree")
    saved(tab)
    assert room.stored() == "One\r\nTwo\r\nThree"


def test_the_warning_before_a_purge_counts_what_the_screen_had_not_heard_of(room, tab):
    tab.route("**/api/events*", lambda route: route.abort())
    room.open("Part/One")
    room.api.post("/api/documents", json={"name": "Part/Deeper/Two"}).raise_for_status()
    room.row("Part").click(button="right")
    tab.get_by_role("menuitem", name="Move to trash").click()
    expect(tab.get_by_role("button", name="Undo")).to_be_visible()
    tab.goto("/trash")
    assert serious_faults(tab) == []
    tab.get_by_label("Delete for good").click()
    expect(tab.get_by_role("dialog")).to_contain_text("The folder and its 2 documents")


def test_a_project_goes_with_its_documents_in_one_step_and_undo_brings_it_back(room, tab):
    room.open("Part/One", "Kept")
    tab.goto(f"/project/{room.id}")
    tab.locator('[data-action="item-menu"]').click()
    tab.get_by_role("menuitem", name="Move the project to trash").click()
    expect(tab.get_by_text("“Novel” is in the trash")).to_be_visible()
    assert room.api.get(room.url).status_code == 404
    tab.get_by_role("button", name="Undo").click()
    expect(room.row("Part")).to_be_visible()
    assert room.stored() == "Kept"
