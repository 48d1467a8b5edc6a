"""Schemathesis, signed in and given real ids. SCRIVENRY_TEST_EXAMPLES makes it go deeper."""

import json
import os
import subprocess
import sys

from tests.support.documents import doc

#: These never end, or would end the run's own login.
LEFT_OUT = "/(subscribe|events|socket|logout)$"
NEED_THE_COOKIE = "^/api/(api-keys|user|restore)"


def things(api):
    """By the start of a route: its parameters."""

    def post(url, **body):
        return api.post(url, json=body).raise_for_status().json()

    page = post("/api/pages", content=doc("words"))["page"]
    project = post("/api/projects", name="Novel")["id"]
    document = post("/api/documents", name="Part/One", content="words")
    table = post("/api/lists", title="List")["data"]["id"]
    version = {"project_uuid": project, "version_number": "1", "file_uuid": document["id"]}
    return {
        "/api/(v1/)?pages": {
            "id": page["id"],
            "version_id": post(f"/api/pages/{page['id']}/versions")["version"]["id"],
        },
        "/api/public": {"share_id": post(f"/api/pages/{page['id']}/share", allowEditing=True)["share"]["id"]},
        "/api/(v1/)?notifications": {"id": post("/api/notifications", title="Note")["notification"]["id"]},
        "/api/tags": {"id": post("/api/tags", workspaceId=page["workspaceId"], name="Tag")["tag"]["id"]},
        "(/api)?/projects": {"id": project, **version},
        "/api/documents": {"id": document["id"]},
        "/api/folders": {"id": document["folder_id"]},
        "/api/lists": {"id": table, "row_id": post(f"/api/lists/{table}/data", data={})["data"]["id"]},
    }


def test_no_request_gets_a_500_or_a_reply_outside_the_schema(own_server, tmp_path):
    api = own_server.start().sign_up()
    config = [
        f"[[operations]]\ninclude-path-regex = {json.dumps('^' + start)}\n[operations.parameters]\n"
        + "".join(f'"path.{name}" = "{value}"\n' for name, value in parameters.items())
        for start, parameters in things(api).items()
    ]
    (tmp_path / "schemathesis.toml").write_text("".join(config))
    key, cookie = own_server.script_of(api).headers["authorization"], api.cookies["sessionid"]
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{own_server.url}/api/schema?format=json"),
        "--checks=not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance",
        f"--max-examples={os.environ.get('SCRIVENRY_TEST_EXAMPLES', 2)}",
        *("--phases=fuzzing", "--seed=1", "--no-shrink", "--generation-database=none", "--warnings=off"),
        *("--generation-with-security-parameters=false", "--suppress-health-check=all", "--max-redirects=0"),
    ]
    for options in (
        [f"--header=Authorization: {key}", f"--exclude-path-regex={LEFT_OUT}", "--exclude-method=DELETE"],
        [f"--header=Authorization: {key}", "--include-method=DELETE"],
        [f"--header=Cookie: sessionid={cookie}", f"--include-path-regex={NEED_THE_COOKIE}"],
    ):
        environment = {**os.environ, "NO_PROXY": "127.0.0.1"}
        run = subprocess.run(
            [*command, *options], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert run.returncode == 0, run.stdout[-20_000:] + run.stderr[-2000:]
    assert "Traceback" not in own_server.log
