from playwright.sync_api import expect

from tests.support.browser import serious_faults
from tests.support.zips import unzipped, zipped


def test_a_zip_is_imported_from_a_pages_menu_and_exported_again(writer, tab):
    writer.edit(writer.page("Travel"))
    tab.locator("#page-menu").click()
    tab.get_by_role("menuitem", name="Import inside").click()
    with tab.expect_file_chooser() as chooser:
        tab.get_by_role("button", name="Choose a zip").click()
    assert serious_faults(tab) == []
    content = zipped({"Kyoto.md": "See [[Japan]] and [[<b>Nara]]", "Japan.md": "Islands"})
    chooser.value.set_files({"name": "Trips.zip", "mimeType": "application/zip", "buffer": content})
    expect(tab.locator("#import-status")).to_have_text("3 pages imported")
    tab.get_by_text("Links to things that are not in the zip (1)").click()
    expect(tab.get_by_text("[[<b>Nara]]")).to_be_visible()
    assert serious_faults(tab) == []

    tab.locator("#import-report").get_by_role("link", name="Trips").click()
    expect(tab.locator(".ProseMirror")).to_contain_text("Kyoto")
    tab.locator("#page-menu").click()
    with tab.expect_download() as download:
        tab.get_by_role("menuitem", name="Export with subpages").click()
    assert b"[Japan](./Japan.md" in unzipped(download.value.path().read_bytes())["Trips/Kyoto.md"]
