import io
import re
import zipfile

import pytest

from apps.filetasks import serving
from apps.filetasks.places import home_root
from tests.support.disk import fill
from tests.support.people import SECRET, ok, refused


@pytest.fixture
def home(owner, files):
    directory = home_root(owner.user.pk).directory
    directory.mkdir(parents=True, exist_ok=True)
    tree = {"a.txt": "apples", "in/b #1.txt": "pears", ".env": SECRET, ".git/config": SECRET}
    fill(directory / SECRET, {"beside.txt": SECRET, **{f"Trip/{name}": text for name, text in tree.items()}})
    return directory / SECRET


def test_a_directory_shows_what_is_below_it_and_has_no_way_out(anonymous, files, home, publish):
    for name, target in (("out", ".."), ("out.txt", "../beside.txt"), ("hidden.txt", ".env")):
        (home / "Trip" / name).symlink_to(target)
    link = publish(files.link(f"home/{SECRET}/Trip"))
    listing = anonymous.get(link).text
    assert re.findall(r'<a href="[^"?]*\?path=([^"]*)"', listing) == ["in", "a.txt"]
    assert "?path=in/b+%231.txt" in anonymous.get(f"{link}?path=in").text
    preview = anonymous.get(f"{link}?path=in/b+%231.txt").text
    assert "pears" in preview
    assert SECRET not in listing + preview
    assert anonymous.get(f"{link}?path=a.txt&download=true").getvalue() == b"apples"
    archive = zipfile.ZipFile(io.BytesIO(anonymous.get(f"{link}?download=true").getvalue()))
    assert archive.namelist() == ["Trip/", "Trip/a.txt", "Trip/in/", "Trip/in/b #1.txt"]
    ways_out = ("..", "in/../../beside.txt", "out", "out/beside.txt", "out.txt", str(home / "beside.txt"))
    for path in (*ways_out, ".env", ".git", ".git/config", "hidden.txt", "a.txt/x", "a\0", "x" * 300):
        for query in ({}, {"download": "true"}):
            reply = anonymous.client.get(link, {"path": path, **query})
            assert (reply.status_code, SECRET in reply.text) == (404, False), path


def test_a_file_says_that_a_directory_above_it_has_a_link(owner, files, home, publish):
    def are_public():
        things = (files.link(f"home/{SECRET}/{path}") for path in ("Trip/in/b #1.txt", "Trip", "beside.txt"))
        return [ok(owner.get(f"/api/shares?thing={each}"))["offer"]["isBehindAnotherLink"] for each in things]

    publish(trip := files.link(f"home/{SECRET}/Trip"))
    assert are_public() == [True, False, False]
    ok(owner.delete(f"/api/shares?thing={trip}"))
    assert are_public() == [False, False, False]


@pytest.mark.parametrize("name", ["a.html", "a.svg"])
def test_nothing_in_a_file_runs(anonymous, files, home, publish, name):
    fill(home, {name: "<script>alert(1)</script>"})
    link = publish(files.link(f"home/{SECRET}/{name}"))
    assert "<script>alert" not in anonymous.get(link).text
    for how in ("true", "inline"):
        reply = anonymous.get(f"{link}?download={how}")
        assert reply.getvalue() == b"<script>alert(1)</script>"
        assert reply["Content-Disposition"].startswith("attachment")
        assert reply["Content-Security-Policy"].startswith("sandbox;")
        assert reply["X-Content-Type-Options"] == "nosniff"


def test_markdown_leads_only_to_what_the_link_shows(anonymous, files, home, publish):
    fill(home, {"Trip/read.md": "[near](a.txt) [far](../beside.txt)"})
    folder, file = (publish(files.link(f"home/{SECRET}/Trip{name}")) for name in ("", "/read.md"))
    in_folder, alone = anonymous.get(f"{folder}?path=read.md").text, anonymous.get(file).text
    assert f'href="{folder}?path=a.txt&amp;download=true"' in in_folder
    assert "beside.txt" not in in_folder
    assert ("near" in alone, "a.txt" in alone, SECRET in alone) == (True, False, False)
    assert anonymous.get(f"{file}?path=a.txt").status_code == 404


def test_a_link_follows_its_file_and_never_serves_another(anonymous, files, home, publish):
    url = publish(files.link(f"home/{SECRET}/Trip/a.txt")) + "?download=true"
    ok(files.post("rename", path=f"home/{SECRET}/Trip/a.txt", new_name="z.txt"))
    ok(files.upload(f"home/{SECRET}/Trip", "a.txt", b"another"), 201)
    files.do("move", source=f"home/{SECRET}/Trip", destination="home/Tour")
    assert anonymous.get(url).getvalue() == b"apples"
    files.do("delete", path="home/Tour/z.txt")
    ok(files.upload("home/Tour", "z.txt", b"another"), 201)
    assert anonymous.get(url).status_code == 404


def test_a_file_that_another_program_replaces_is_not_served_even_in_mid_request(
    anonymous, files, home, publish, monkeypatch
):
    url, open_file = publish(files.link(f"home/{SECRET}/Trip/a.txt")) + "?download=true", serving.open_file

    def replaced_first(place):
        (home / "beside.txt").replace(home / "Trip/a.txt")
        return open_file(place)

    monkeypatch.setattr(serving, "open_file", replaced_first)
    assert [anonymous.get(url).status_code for _ in range(2)] == [404, 404]


def test_a_file_that_an_editor_saves_anew_keeps_its_address_but_not_its_link(
    owner, anonymous, files, home, publish
):
    path = f"home/{SECRET}/Trip/a.txt"
    url = publish(address := files.link(path))
    (home / "beside.txt").replace(home / "Trip/a.txt")
    assert owner.get(address)["Location"].endswith("?show=a.txt")
    assert files.link(path) == address
    assert anonymous.get(url).status_code == 404


def test_writing_in_a_mounted_root_is_not_enough_to_publish_from_it(owner, files):
    ok(files.upload("one", "a.txt"), 201)
    assert "owner" in refused(owner.post("/api/shares", {"thing": files.link("one/a.txt")}), 403)


def test_what_is_in_the_trash_is_out_of_reach_until_it_returns(owner, anonymous, files, home, publish):
    fill(home.parent, {"old.txt": "apples"})
    url, whole_home = publish(files.link("home/old.txt")) + "?download=true", publish(files.link("home"))
    files.do("delete", path="home/old.txt", trash=True)
    ok(files.upload("home", "old.txt", b"another"), 201)
    assert anonymous.get(url).status_code == 404
    archive = zipfile.ZipFile(io.BytesIO(anonymous.get(f"{whole_home}?download=true").getvalue()))
    texts = [archive.read(name) for name in archive.namelist() if "/Trip/" not in name]
    assert (b"another" in texts, b"apples" in texts) == (True, False)
    (item,) = ok(owner.get("/api/trash"))["items"]
    ok(owner.post(f"/api/trash/{item['id']}/restore"))
    assert anonymous.get(url).getvalue() == b"apples"
