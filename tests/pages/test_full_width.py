import json

from apps.imports import manifest
from tests.support.backups import backup, restore, row_of
from tests.support.imports import imported, in_order
from tests.support.people import ok, refused
from tests.support.zips import unzipped, zipped


def widths(person):
    return {page.title: page.full_width for _, page in in_order(person)}


def test_both_apis_set_it_and_other_changes_leave_it(owner):
    page = owner.page()
    url = f"/api/v1/pages/{page}"
    assert owner.read(page)["fullWidth"] is False
    assert ok(owner.key.patch(url, {"full_width": True}))["page"]["full_width"] is True
    assert ok(owner.key.patch(url, {"title": "Wide"}))["page"]["full_width"] is True
    assert ok(owner.get("/api/pages"))["pages"][0]["fullWidth"] is True
    refused(owner.key.patch(url, {"full_width": "yes"}), 400)
    ok(owner.patch(f"/api/pages/{page}", {"fullWidth": False, "baseRevision": 1}))
    assert owner.read(page)["fullWidth"] is False


def test_copies_keep_it(owner):
    top = owner.page("Top", isTemplate=True, fullWidth=True)
    owner.page("Narrow", top)
    use = {"includeSubpages": True, "isTemplate": False}
    copies = ok(owner.post(f"/api/pages/{top}/duplicate", use))["allPages"]
    assert [each["fullWidth"] for each in copies] == [True, False]


def test_a_backup_keeps_it_and_one_without_it_restores(owner):
    owner.page("Wide", fullWidth=True)
    file = backup(owner)
    restore(owner, file)
    assert widths(owner) == {"Wide": True}
    del row_of(file, "pages", title="Wide")["fullWidth"]
    restore(owner, file)
    assert widths(owner) == {"Wide": False}


def test_a_zip_keeps_it_and_one_without_it_imports(owner, outsider):
    owner.page("Wide", fullWidth=True)
    files = unzipped(owner.get("/api/workspace/export/zip").getvalue())
    imported(outsider, zipped(files))
    facts = json.loads(files[manifest.NAME])
    del facts["pages"][0]["fullWidth"]
    facts["pages"][0]["title"] = "Older"
    imported(outsider, zipped(files | {manifest.NAME: json.dumps(facts)}))
    assert widths(outsider) == {"Wide": True, "Older": False}
