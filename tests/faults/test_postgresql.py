"""PostgreSQL as people find it: behind a pooler, in the locale C, or in the wrong encoding."""

import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import psycopg
import pytest
from django.db import connection

from tests.support.server import Server
from tests.support.services import PgBouncer, Postgres, scaled_out
from tests.support.zips import zipped

pytestmark = scaled_out


@pytest.fixture(scope="module")
def postgres():
    """Its locale is C."""
    with Postgres() as running:
        yield running


def test_exports_and_case_work_in_the_locale_c_behind_pgbouncer_in_transaction_mode(postgres, tmp_path):
    with PgBouncer(postgres) as pooler, Server(tmp_path, DATABASE_URL=postgres.url) as server:
        server.env["DATABASE_URL"] = urlsplit(pooler.url)._replace(path=f"/{server.name}").geturl()
        api = server.start().sign_up()
        with ThreadPoolExecutor(4) as threads:  # So that the pooler has several connections to deal out.
            list(threads.map(lambda n: api.post("/api/pages", json={"title": f"Привет {n}"}), range(60)))
        fruit = "name\n" + "Яблоко\nяблоко\nГруша\n" * 1500
        table = api.post("/api/lists/import", files={"file": ("a.csv", fruit.encode())}).json()["data"]["id"]
        project = api.post("/api/projects", json={"name": "Novel"}).json()["id"]
        api.post("/api/import", files={"files": zipped({f"{n}.md": "Words" for n in range(50)})})

        def names(address):
            return zipfile.ZipFile(io.BytesIO(api.get(address).content)).namelist()

        assert len(api.get(f"/api/lists/{table}/export").text.splitlines()) == 4501
        assert len([name for name in names(f"/api/projects/{project}/export") if ".md" in name]) == 50
        assert len([name for name in names("/api/workspace/export/zip") if "Привет" in name]) == 60
        assert str(api.get("/api/workspace/export").json()).count("Привет") == 60
        assert api.get("/api/backup").json()["stats"]["listRows"] == 4500
        for command in (["verify"], ["backup", str(tmp_path)]):
            assert (ran := server.command(*command)).returncode == 0, ran.stderr

        assert api.get(f"/api/lists/{table}/data?name.contains=Яблоко").json()["pagination"]["total"] == 3000
        assert len(api.get("/api/pages?title=пРИВЕТ 1&limit=100").json()["pages"]) == 11
        assert "Traceback" not in server.log


@pytest.mark.parametrize("command", ["serve", "migrate"])
def test_a_database_that_is_not_in_utf8_is_refused_in_one_line(postgres, own_server, command):
    with psycopg.connect(postgres.url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {command} ENCODING SQL_ASCII TEMPLATE template0")
    url = urlsplit(postgres.url)._replace(path=f"/{command}").geturl()
    (line,) = own_server.command(command, DATABASE_URL=url, PORT=str(own_server.port)).stderr.splitlines()
    assert "must be UTF8, not SQL_ASCII" in line


def test_queries_are_not_compiled(db):
    with connection.cursor() as cursor:
        cursor.execute("SHOW jit")
        assert cursor.fetchone() == ("off",)
