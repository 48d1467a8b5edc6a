from apps.filetasks import searching
from tests.support.documents import doc, node
from tests.support.lists import Table, folder
from tests.support.people import SECRET, ok, refused
from tests.support.searching import found


def mentioning(*mentions):
    return doc({"type": "paragraph", "content": list(mentions)})


def item(address):
    return node("itemMention", href=address, title="Old name")


def linking(person, address):
    return [each["title"] for each in ok(person.get(f"/api/backlinks?to={address}"))["backlinks"]]


def paths(person, query):
    return sorted(each["id"] for each in found(person, query, types="file"))


def test_mentions_of_every_kind_follow_renames_and_moves(owner, project, files):
    target, document, table = owner.page("Old name"), project.document("Old name")["id"], Table(owner)
    ok(owner.post("/api/files/mkdir", {"parent_path": "home", "name": "box"}))
    ok(files.upload("home/box", "old.txt"), 201)
    file = ok(owner.post("/api/files/link", {"path": "home/box/old.txt"}))["url"]
    addresses = [f"/document/{document}", f"/list/{table.id}", file]
    mentions = [node("pageMention", pageId=target, pageTitle="Old name"), *map(item, addresses)]
    page = owner.page("Hub", content=mentioning(*mentions))

    ok(owner.patch(f"/api/pages/{target}", {"title": "New page", "parentId": owner.page()}))
    ok(
        owner.patch(
            f"/api/documents/{document}", {"name": "New doc", "folder_id": project.folder("In")["id"]}
        )
    )
    ok(owner.put(table.url, {"title": "New list", "folderId": folder(owner)}))
    ok(owner.post("/api/files/rename", {"path": "home/box/old.txt", "new_name": "new.txt"}))
    files.do("move", source="home/box", destination="one/crate")

    for text in (owner.get(f"/page/{page}").text, owner.get(f"/api/pages/{page}/export").text):
        assert all(name in text for name in ("New page", "New doc", "New list", "new.txt"))
    assert owner.get(file).url == "/files/one/crate?show=new.txt"
    assert owner.get(addresses[0]).url == f"/project/{project.id}/document/{document}"
    assert [linking(owner, each) for each in (f"/page/{target}", *addresses)] == [["Hub"]] * 4
    assert "Linked from" in owner.get(f"/page/{target}").text
    assert "Hub" in owner.get(owner.get(addresses[0]).url).text.partition("Linked from")[2]
    ok(owner.delete(f"/api/pages/{page}"))
    assert linking(owner, f"/page/{target}") == []


def test_links_between_documents_are_resolved_by_path_and_outlast_a_rename(owner, project):
    page, target = owner.page("Target"), project.document("People/Aria")["id"]
    project.document("Places/Aria")
    project.document("People/Wiki", "See [[Aria|her]].")
    project.document("Relative", f"See [her](People/Aria.md#early) and [this](/page/{page}).")
    project.document("Places/Other", "The town of [[Aria]].")
    project.document("Code", "```\n[[People/Aria]]\n```")
    assert linking(owner, f"/document/{target}") == ["Relative", "Wiki"]
    assert linking(owner, f"/page/{page}") == ["Relative"]
    assert owner.delete(f"/api/documents/{project.paths()['Places/Aria']}").status_code == 204
    ok(owner.patch(f"/api/documents/{target}", {"name": "Arianne"}))
    preview = owner.get(f"/api/documents/{project.paths()['Relative']}/preview").text
    assert target in preview
    assert f"/page/{page}" in preview
    assert "Wiki" in linking(owner, f"/document/{target}")


def test_links_show_nothing_of_what_one_cannot_open(owner, viewer, outsider, anonymous, things, files):
    ok(files.upload("home", SECRET), 201)
    file = ok(owner.post("/api/files/link", {"path": f"home/{SECRET}"}))["url"]
    addresses = [
        f"/page/{things['page']}",
        f"/document/{things['document']}",
        f"/list/{things['list']}",
        file,
    ]
    prying = outsider.page("Prying", content=mentioning(*map(item, addresses)))
    owner.page(SECRET, content=mentioning(item(f"/page/{prying}")))
    assert (
        SECRET not in outsider.get(f"/page/{prying}").text + outsider.get(f"/api/pages/{prying}/export").text
    )
    for address in addresses:
        refused(outsider.get(f"/api/backlinks?to={address}"), 404)
        refused(anonymous.get(f"/api/backlinks?to={address}"), 401)
        assert outsider.get(address).status_code == 404
        assert linking(owner, address) == []
    assert outsider.post("/api/files/link", {"path": "one"}).status_code == 403
    refused(owner.get("/api/backlinks?to=x"), 400)


def test_file_names_are_kept_up_by_operations_and_by_the_scan(owner, outsider, files, tmp_path):
    ok(owner.post("/api/files/mkdir", {"parent_path": "one", "name": "Trips"}))
    ok(files.upload("one/Trips", "Lisbon_2024.jpg"), 201)
    files.do("copy", source="one/Trips", destination="home/Copy")
    ok(owner.post("/api/files/rename", {"path": "one/Trips", "new_name": "trips"}))
    assert paths(owner, "lisbon") == ["home/Copy/Lisbon_2024.jpg", "one/trips/Lisbon_2024.jpg"]
    files.do("delete", path="home/Copy", recursive=True)
    root = tmp_path / "one"
    (root / "trips/Lisbon_2024.jpg").rename(root / "lisbon.png")
    for hidden in (root / ".git", tmp_path / "outside"):
        hidden.mkdir()
        (hidden / "lisbon").touch()
    (root / "link").symlink_to(tmp_path / "outside")
    searching.scan()
    assert (paths(owner, "lisbon"), paths(outsider, "lisbon")) == (["one/lisbon.png"], [])
