"""The comparisons notice each kind of break, and let additions pass."""

import copy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.releases import corrections
from tests.releases.openapi import breaks
from tests.releases.recordings import Recording
from tests.releases.replies import differences, leaks
from tests.releases.surface import command_breaks

FIRST = Recording("0.1.0")
GONE = object()


def changed(original, path, value):
    """A copy with another value at the path. A function is given the value that is there."""
    place = result = copy.deepcopy(original)
    *above, last = path
    for step in above:
        place = place[step]
    if value is GONE:
        del place[last]
    else:
        place[last] = value(place[last]) if callable(value) else value
    return result


def plus(item):
    return lambda items: [*items, item]


TAGS, SEARCH = ("paths", "/api/tags"), ("paths", "/api/search", "get")
NEW_KEY, TAG = ("components", "schemas", "NewApiKey"), ("components", "schemas", "Tag")
KEY_NAME, SCOPES = (*NEW_KEY, "properties", "name"), ("components", "schemas", "ScopeEnum", "enum")
FLAG = {"in": "query", "name": "new", "schema": {"type": "string"}}


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        (TAGS, GONE, "GET /api/tags: has gone"),
        ((*TAGS, "delete"), GONE, "DELETE /api/tags: has gone"),
        ((*TAGS, "get", "parameters"), [], "GET /api/tags: query workspace_id has gone"),
        ((*TAGS, "get", "parameters", 0, "required"), True, "query workspace_id has become required"),
        ((*TAGS, "get", "parameters", 0, "schema"), {"type": "integer"}, "workspace_id is no longer string"),
        ((*SEARCH, "parameters"), plus(FLAG | {"required": True}), "query new has become required"),
        ((*SEARCH, "security"), [{"apiKey": []}], "no longer takes cookieAuth"),
        (("paths", "/api/health", "get", "security"), [{"apiKey": []}], "calls without credentials"),
        ((*SEARCH, "responses", "200"), GONE, "reply 200 has gone"),
        ((*SEARCH, "responses", "200", "content"), {}, "reply 200 as application/json has gone"),
        (("paths", "/api/user", "patch", "requestBody", "required"), True, "the body has become required"),
        (("paths", "/api/user/tour", "post", "requestBody"), {"required": True}, "body has become required"),
        ((*TAGS, "post", "requestBody"), GONE, "request as application/json has gone"),
        ((*NEW_KEY, "properties", "scope"), GONE, "POST /api/api-keys: request.scope has gone"),
        ((*NEW_KEY, "required"), plus("scope"), "request.scope has become required"),
        ((*NEW_KEY, "additionalProperties"), False, "request refuses other fields"),
        ((*NEW_KEY, "properties", "expiresIn"), {"type": "string"}, "request.expiresIn is no longer null"),
        ((*KEY_NAME, "readOnly"), True, "request.name has gone"),
        ((*KEY_NAME, "maxLength"), 5, "request.name has a tighter maxLength"),
        ((*KEY_NAME, "minLength"), 5, "request.name has a tighter minLength"),
        ((*KEY_NAME, "pattern"), "a+", "request.name has another pattern"),
        ((*KEY_NAME, "format"), "email", "request.name has another format"),
        ((*KEY_NAME, "enum"), ["a"], "request.name has lost 'any value'"),
        (SCOPES, ["write"], "request.scope has lost 'read'"),
        (SCOPES, ["write"], "reply 200.keys[].scope has lost 'read'"),
        ((*TAG, "properties", "color"), GONE, "GET /api/tags: reply 200.tags[].color has gone"),
        ((*TAG, "required"), ["id"], "reply 200.tags[].name may now be absent"),
        ((*TAG, "properties", "name", "nullable"), True, "tags[].name may now be null"),
        ((*TAG, "properties", "name", "type"), "integer", "tags[].name is no longer string"),
    ],
)
def test_a_break_in_the_openapi_document_is_named(path, value, expected):
    found = list(breaks(FIRST.openapi, changed(FIRST.openapi, path, value)))
    assert any(line.endswith(expected) for line in found), found


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("paths", "/api/new"), {"get": {"responses": {}}}),
        (("paths",), lambda paths: {path.replace("{id}", "{key}"): each for path, each in paths.items()}),
        ((*SEARCH, "parameters"), plus(FLAG)),
        ((*SEARCH, "responses", "202"), {}),
        ((*NEW_KEY, "properties", "new"), {"type": "string"}),
        ((*NEW_KEY, "required"), []),
        ((*KEY_NAME, "maxLength"), GONE),
        ((*KEY_NAME, "nullable"), True),
        (SCOPES, plus("admin")),
        (
            TAG,
            lambda tag: (
                tag | {"properties": tag["properties"] | {"new": {}}, "required": [*tag["required"], "new"]}
            ),
        ),
    ],
)
def test_an_addition_to_the_openapi_document_is_no_break(path, value):
    assert list(breaks(FIRST.openapi, changed(FIRST.openapi, path, value))) == []


@settings(max_examples=20)
@given(st.data())
def test_no_field_of_any_schema_can_go_unnoticed(data):
    fields = [
        (name, field)
        for name, schema in FIRST.openapi["components"]["schemas"].items()
        for field in schema.get("properties", {})
    ]
    name, field = data.draw(st.sampled_from(fields))
    without = changed(FIRST.openapi, ("components", "schemas", name, "properties", field), GONE)
    assert any(breaks(FIRST.openapi, without))


OPTIONAL = {"name": "new", "required": False, "values": [0, 1], "choices": None}
REQUIRED = OPTIONAL | {"required": True, "values": [1, 1]}


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        (("verify",), GONE, ["verify has gone"]),
        (("serve", "flags", "--port"), GONE, ["serve: --port has gone"]),
        (("serve", "flags", "--port", "required"), True, ["serve: --port has become required"]),
        (("serve", "flags", "--host", "choices"), ["a"], ["serve: --host has fewer choices"]),
        (("serve", "flags", "--new"), REQUIRED, ["serve: --new has become required"]),
        (
            ("verify", "flags", "--repair", "values"),
            [1, 1],
            ["verify: --repair takes another number of values"],
        ),
        (("backup", "positionals"), [], ["backup: argument 1 has gone"]),
        (("backup", "positionals"), [REQUIRED], ["backup: argument 1 has become required"]),
        (("invite", "positionals"), plus(REQUIRED), ["invite: argument 2 has become required"]),
        (("invite", "positionals"), plus(OPTIONAL), []),
        (("serve", "flags", "--new"), OPTIONAL, []),
        (("addroot", "flags", "--user", "required"), False, []),
    ],
)
def test_a_break_in_a_command_is_named(path, value, expected):
    released = FIRST.surface["commands"]
    assert list(command_breaks(released, changed(released, path, value))) == expected


REPLY = {
    "status": 200,
    "headers": {"ETag": '"1"'},
    "body": {"pages": [{"title": "A", "depth": 1, "properties": {"b": 2**80, "a": 1.0}}]},
}
PAGE = ("body", "pages", 0)


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        (("status",), 404, ["status"]),
        (("headers", "ETag"), '"2"', ["headers.ETag"]),
        ((*PAGE, "title"), GONE, ["body.pages[0].title"]),
        ((*PAGE, "depth"), True, ["body.pages[0].depth"]),
        (("body", "pages"), plus({}), ["body.pages"]),
        ((*PAGE, "properties", "b"), float(2**80), ["body.pages[0].properties.b"]),
        ((*PAGE, "properties", "c"), None, ["body.pages[0].properties"]),
        ((*PAGE, "properties"), {"a": 1.0, "b": 2**80}, ["body.pages[0].properties"]),
        ((*PAGE, "new"), 1, []),
    ],
)
def test_a_change_in_a_reply_is_named(path, value, expected):
    assert [field for field, _ in differences("/api/pages", REPLY, changed(REPLY, path, value))] == expected


def test_a_golden_reply_takes_no_new_field():
    assert differences("/api/tasks", REPLY, changed(REPLY, (*PAGE, "new"), 1)) == [
        ("body.pages[0].new", "is new")
    ]


def leaves(value, path):
    if value and isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))
    else:
        yield path


@given(st.data())
def test_no_value_of_a_recorded_reply_can_go_unnoticed(data):
    replies = FIRST.replies["owner"]
    address = data.draw(st.sampled_from([each for each in replies if "body" in replies[each]]))
    path = data.draw(st.sampled_from(list(leaves(replies[address]["body"], ("body",)))))
    assert differences(address, replies[address], replies[address]) == []
    assert differences(address, replies[address], changed(replies[address], path, lambda value: [value]))


def test_a_secret_outside_its_audience_is_a_leak():
    replies = {name: {"/api/pages": {"seen": ["xdiaryx"]}} for name in ("owner", "viewer")}
    assert leaks(replies, {"xdiaryx": ["owner"]}) == ["viewer sees xdiaryx at /api/pages"]


def test_a_correction_excuses_only_what_it_names(monkeypatch):
    title = corrections.Correction("0.1.0", "/api/pages/{page}", r"body\.page\.title", "A reason")
    idle = title._replace(address="/api/pages/{child}")
    monkeypatch.setattr(corrections, "CORRECTIONS", [title, idle])
    address = f"/api/pages/{FIRST.ids['page']}"
    reply = changed(
        FIRST.replies["owner"][address], ("body", "page"), lambda page: page | {"title": "", "icon": ""}
    )
    replies = {"owner": {address: reply}}
    assert corrections.unexplained(FIRST, replies) == [
        f"owner: GET {address}: body.page.icon was '🌲', is ''"
    ]
    assert corrections.needless(FIRST, replies) == [idle]
