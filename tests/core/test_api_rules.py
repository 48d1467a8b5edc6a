"""What holds on every route."""

import re

import pytest
from django.core.management import call_command
from django.db import OperationalError

from apps.pages.models import Page
from tests.support.people import Api, ok, refused

HTML = {"accept": "text/html,*/*"}


def test_health_needs_no_credentials(anonymous):
    health = ok(anonymous.get("/api/health"))
    assert health.items() >= {"status": "healthy", "database": "connected"}.items()
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", health["timestamp"])
    assert re.fullmatch(r"\d+\.\d+\.\d+", health["version"])


def test_a_lost_database_is_503(owner, monkeypatch):
    def fail(*args, **kwargs):
        raise OperationalError("gone")

    with monkeypatch.context() as patch:
        patch.setattr("django.db.backends.utils.CursorWrapper.execute", fail)
        assert ok(owner.get("/api/health"), 503)["database"] == "disconnected"
        refused(owner.get("/api/pages"), 503)


@pytest.mark.parametrize("path", ["/api/nothing", "/api/pages/", "/api/v1/pages/", "/api/pages/x/y"])
def test_unknown_api_paths_are_json_and_never_redirect(owner, path):
    refused(owner.get(path), 404)
    refused(owner.post(path, {}), 404)


def test_a_wrong_method_is_405(owner):
    refused(owner.put("/api/pages", {}), 405)


def test_a_crash_is_json_on_the_api_and_a_page_elsewhere(owner, monkeypatch):
    monkeypatch.setattr("apps.workspaces.services.visible_workspaces", lambda actor: 1 / 0)
    owner.client.raise_request_exception = False
    assert "division" not in refused(owner.get("/api/workspace"), 500)
    assert "Something went wrong" in owner.get("/").text


@pytest.mark.parametrize("header", ["Bearer nf_sk_" + "0" * 64, "Bearer", "Bearer é", "Basic abc"])
def test_bad_credentials_are_401(db, header):
    assert ok(Api(authorization=header).get("/api/v1/pages"), 401)["error"] == "unauthorized"


def test_v1_takes_the_cookie_in_the_browsable_view_alone(owner):
    owner.page("<script>alert(1)</script>")
    refused(owner.get("/api/v1/pages"), 401)
    browsed = owner.get("/api/v1/pages", **HTML)
    assert browsed.status_code == 200
    assert "&lt;script&gt;alert(1)" in browsed.text


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "https://other.example"},
        {"origin": "null"},
        {"sec_fetch_site": "cross-site"},
        {"sec_fetch_site": "same-site"},
    ],
)
def test_writes_from_other_origins_are_refused_unless_they_carry_a_key(owner, anonymous, headers):
    refused(owner.post("/api/pages", {}, **headers), 403)
    refused(anonymous.post("/api/auth/login", {"email": "a@example.com", "password": "x"}, **headers), 403)
    assert not Page.objects.exists()
    ok(owner.get("/api/pages", **headers))
    ok(owner.key.post("/api/pages", {}, **headers))
    ok(owner.post("/api/pages", {}, origin="http://testserver", sec_fetch_site="same-origin"))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b'{"title": ', "Invalid JSON"),
        (b"[]", "must be a JSON object"),
        (b"null", "must be a JSON object"),
        (b'{"title": "\xff"}', "UTF-8"),
        (b'{"title": "a\\u0000"}', "NUL"),
        (b'{"properties": {"\\ud800": 1}}', "surrogates"),
        (b'{"properties": {"a": NaN}}', "finite"),
        (b'{"properties": {"a": 1e999}}', "finite"),
        (b'{"properties": {"a": %s}}' % (b"[" * 199 + b"]" * 199), "200 levels"),
        (b"[" * 100_000, "200 levels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_body_is_refused_with_its_cause(owner, body, cause):
    assert cause in refused(owner.post("/api/pages", body), 400)
    assert not Page.objects.exists()


def test_the_deepest_allowed_json_is_stored_shown_and_merged(owner):
    content = {"type": "paragraph"}
    for _ in range(98):
        content = {"type": "blockquote", "content": [content]}
    page = owner.page(content={"type": "doc", "content": [content]})
    assert owner.get(f"/page/{page}").text.count("<blockquote>") == 98
    assert owner.read(page)["content"]["content"] == [content]


def test_a_body_past_the_limit_is_413(owner):
    assert "10 MB" in refused(owner.post("/api/pages", b" " * (10 * 2**20 + 1)), 413)


def test_a_body_just_under_the_limit_is_taken(owner):
    assert len(owner.read(owner.page(properties={"a": "x" * 10_000_000}))["properties"]["a"]) == 10_000_000


def test_another_media_type_is_415(owner):
    assert "application/json" in refused(owner.post("/api/pages", b"title=a", content_type="text/plain"), 415)


def test_the_schema_is_valid_and_has_no_warnings(tmp_path, anonymous):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    listing = ok(anonymous.get("/api/schema"))["paths"]["/api/v1/pages"]["get"]
    assert {"workspace_id", "parent_id", "limit", "cursor"} <= {
        item["name"] for item in listing["parameters"]
    }


def test_the_index_leads_to_routes_that_can_be_browsed(owner):
    urls = ok(owner.get("/api")).values()
    assert "http://testserver/api/v1/pages" in urls
    assert {url: owner.get(url, **HTML).status_code for url in urls} == dict.fromkeys(urls, 200)


def test_pages_forbid_inline_scripts(owner):
    assert "script-src 'self';" in owner.get("/")["Content-Security-Policy"] + ";"


def test_an_unknown_host_is_told_what_to_set(anonymous):
    assert "SCRIVENRY_URL" in refused(anonymous.get("/api/templates", host="other.example"), 400)


def test_health_answers_a_load_balancer_at_any_host(anonymous):
    for accept in ("*/*", "text/html"):
        response = anonymous.get("/api/health", host="10.0.3.7:8000", accept=accept)
        assert (response.status_code, "10.0.3.7" in response.text) == (200, False)
