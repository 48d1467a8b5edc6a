import contextlib
from concurrent.futures import ThreadPoolExecutor

import httpx

from tests.support.server import wait_for
from tests.support.zips import zipped


def test_a_server_killed_during_a_replace_restarts_with_the_old_project_whole(own_server):
    writer = own_server.start().sign_up()
    other = own_server.sign_up()
    project = writer.post("/api/projects", json={"name": "Novel"}).json()["id"]
    old = writer.post("/api/documents", json={"name": "Part/Old", "content": "Precious"}).json()
    tree = writer.get(f"/api/projects/{project}/tree").json()
    upload = zipped({f"{n % 50}/{n}.md": f"[word](a) {n} " * 300 for n in range(20_000)})

    with ThreadPoolExecutor() as pool:
        importing = pool.submit(writer.post, "/api/import/replace", files={"files": upload})
        wait_for(lambda: own_server.value("SELECT count(*) FROM documents_document") > 100, 90)
        assert other.post("/api/pages", json={"title": "Meanwhile"}).status_code == 200
        assert writer.get(f"/api/projects/{project}/tree").json() == tree
        own_server.kill()
        with contextlib.suppress(httpx.TransportError):
            raise AssertionError(f"The import ended first, with {importing.result()}")

    own_server.start()
    assert writer.get(f"/api/projects/{project}/tree").json() == tree
    assert writer.get(f"/api/documents/{old['id']}").json() == old
    assert writer.post("/api/import/replace", files={"files": zipped({"a.md": "a"})}).json()["success"]
