"""Takes a reply down, and tells how it differs from the one that a release gave."""

import hashlib
import html
import io
import json
import re
import zipfile
from itertools import zip_longest
from urllib.parse import unquote

import nh3

HEADERS = ("Content-Type", "Content-Disposition", "ETag", "Location")
#: The golden contract allows no extra field.
GOLDEN = re.compile(r"/api/(browse|tasks)\b")
#: These hold users' own JSON, which gains no key and keeps its order.
USERS_JSON = ("content", "properties", "metadata", "rowData")
#: Values that are not stored data, by address and field. They must still be there, and of the same type.
VARYING = [
    (r"/api(/v1)?/search\?.*", r"body\.took_ms"),
    (r"/api(/v1)?/search\?.*", r"body\.results\[\d+\]\.score"),  # Ranking may be tuned.
    (r"/api/(backup|workspace/export).*", r"body\.exportedAt"),
    (r"/api/backup", r"headers\.Content-Disposition"),  # It has the time of day.
    (r"/api/health", r"body\.timestamp"),
    (r"/api/files/download.*", r"headers\.ETag"),  # It has the inode, which unpacking changes.
    (r"/api/backup", r"body\.version"),  # It rises with each new table or field.
    (r"/api(/v1|/health)?", r"body\.version"),  # The release's.
]


def is_api(address):
    return re.match(r"/(api(?!/docs)|projects)\b|/share/.*/attachments/", address) is not None


def ask(caller, address, secrets):
    """`seen` has the secrets that are anywhere in the reply, and `shown` those in a screen's own part."""
    response = caller.send("GET", address, stream=True)
    kind = response.headers.get("Content-Type", "").partition(";")[0]
    if kind == "text/event-stream":
        body = json.loads(next(line for line in response.iter_lines() if line).removeprefix("data:"))
    else:
        body = _read(kind, response.read(), address)
    response.close()
    reply = {"status": response.status_code}
    reply["headers"] = {name: response.headers[name] for name in HEADERS if name in response.headers}
    if is_api(address):
        reply["body"] = _in_fixed_order(address, body)
    else:
        reply["headers"].pop("ETag", None)
        main = re.search(r"<main\b.*</main>", str(body), re.DOTALL)
        reply["shown"] = [secret for secret in secrets if main and secret in main[0]]
    whole = unquote(f"{response.headers.multi_items()} {body}").lower()
    if kind == "text/html":
        whole += html.unescape(response.text).lower()
    echoed = unquote(address)
    reply["seen"] = [secret for secret in secrets if secret.lower() in whole and secret not in echoed]
    return reply


def ask_all(recording, instance, questions):
    """`questions` has the addresses for each caller. Their order matters: a key notes when it is used."""
    replies = {}
    for name, addresses in questions.items():
        with recording.caller(instance, name) as caller:
            replies[name] = {
                address: ask(caller, address, recording.facts["secrets"]) for address in addresses
            }
    return replies


def _read(kind, content, address):
    if kind == "application/json" and content:
        return json.loads(content)
    if kind == "application/zip":
        return unzip(content)
    if kind == "text/html" and is_api(address):  # An export. Its style sheet and markup may change.
        return {"words": nh3.clean(content.decode().replace("<", " <"), tags=set()).split()}
    try:
        return content.decode()
    except UnicodeDecodeError:
        return f"sha256:{hashlib.sha256(content).hexdigest()}"


def unzip(content):
    """A list, so that an entry too many is a difference."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return [
            {name: _read("application/json" if name.startswith(".scrivenry") else "", archive.read(name), "")}
            for name in sorted(archive.namelist())
        ]


def _in_fixed_order(address, body):
    if isinstance(body, dict) and "/search?" in address and "results" in body:
        body["results"].sort(key=lambda hit: [hit.get(key) or "" for key in ("id", "thread_id", "row_id")])
    return body


def differences(address, released, present):
    """Pairs of a field, like `body.pages[2].title`, and what is wrong with it."""
    if released["status"] != present["status"]:
        return [("status", f"was {released['status']}, is {present['status']}")]
    found = list(_compare("headers", released["headers"], present["headers"], address, exact=False))
    if "body" in released:
        exact = GOLDEN.match(address) is not None
        return [*found, *_compare("body", released["body"], present["body"], address, exact=exact)]
    return found + [("shown", f"lacks {each}") for each in released["shown"] if each not in present["shown"]]


def _compare(field, old, new, address, *, exact):
    if type(old) is not type(new):
        yield field, f"was {old!r:.200}, is {new!r:.200}"
    elif isinstance(old, dict):
        if _is_users_json(field) and list(old) != list(new):
            yield field, f"had the keys {list(old)}, has {list(new)}"
            return
        for key in old | new:
            if key not in new:
                yield f"{field}.{key}", "has gone"
            elif key in old:
                yield from _compare(f"{field}.{key}", old[key], new[key], address, exact=exact)
            elif exact:
                yield f"{field}.{key}", "is new"
    elif isinstance(old, list):
        if len(old) != len(new):
            yield field, f"had {len(old)} items, has {len(new)}"
            return
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _compare(f"{field}[{index}]", *pair, address, exact=exact)
    elif old != new and not _varies(address, field):
        yield field, _contrast(old, new)


def _is_users_json(field):
    return any(part in USERS_JSON for part in re.split(r"[.\[]", field))


def _varies(address, field):
    return any(re.fullmatch(where, address) and re.fullmatch(which, field) for where, which in VARYING)


def _contrast(old, new):
    """Long texts are shown from just before they part."""
    old, new = repr(old), repr(new)
    parting = next(at for at, (was, now) in enumerate(zip_longest(old, new)) if was != now)
    start = max(0, parting - 40)
    return f"was {old[start:]:.200}, is {new[start:]:.200}"


def leaks(replies, secrets):
    """`secrets` has, for each, the callers who may see it."""
    return [
        f"{name} sees {secret} at {address}"
        for name, some in replies.items()
        for address, reply in some.items()
        for secret in reply["seen"]
        if name not in secrets[secret]
    ]
