from playwright.sync_api import expect

from tests.support.backups import SAMPLES
from tests.support.browser import serious_faults


def test_download_restore_and_take_it_back(writer, tab):
    page = writer.page("Then")
    tab.goto("/settings/backup")
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Download a backup").click()
    content = download.value.path().read_bytes()
    writer.api.patch(f"/api/pages/{page}", json={"title": "Later"})

    def send(raw):
        with tab.expect_file_chooser() as chooser:
            tab.get_by_role("button", name="Restore from a file").click()
        chooser.value.set_files({"name": "backup.json", "mimeType": "text/plain", "buffer": raw})
        tab.get_by_role("button", name="Replace my data").click()

    send(content[:-50])
    expect(tab.locator("#restore-refusal")).to_contain_text("cut short? Nothing was changed.")
    send(content)
    with tab.expect_event("load"):
        tab.get_by_role("button", name="Done").click()
    assert writer.read(page)["title"] == "Then"
    assert serious_faults(tab) == []
    tab.get_by_role("button", name="Restore", exact=True).click()
    tab.get_by_role("button", name="Replace my data").click()
    expect(tab.get_by_role("dialog", name="Restored")).to_be_visible()
    assert writer.read(page)["title"] == "Later"


def test_the_warnings_stay_on_screen_when_a_restore_replaces_the_workspace(writer, tab):
    file = (SAMPLES / "1.0.0.json").read_bytes().replace(b"#88aa66", b"animated:aurora")
    tab.goto("/settings/backup")
    with tab.expect_file_chooser() as chooser:
        tab.get_by_role("button", name="Restore from a file").click()
    chooser.value.set_files({"name": "backup.json", "mimeType": "application/json", "buffer": file})
    tab.get_by_role("button", name="Replace my data").click()

    report = tab.get_by_role("dialog", name="Restored")
    expect(report).to_contain_text("The cover of “Garden”")
    with tab.expect_event("load"):
        report.get_by_role("button", name="Done").click()
    expect(tab.locator("#workspace")).to_contain_text("Allotment")
