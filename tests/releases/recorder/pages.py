"""Pages, and all that hangs on them."""

from tests.releases.recorder.story import ODD_JSON, OWNER, SCRIPTS, TEAM
from tests.releases.typist import Typist
from tests.support.documents import PNG, bullets, doc, link, node, p, text
from tests.support.server import wait_for
from tests.support.zips import zipped

EDITORS = ("owner", "teammate")


def new_page(story, name, title, *blocks, by=None, parent=None, **fields):
    place = {"parentId": story.ids[parent]} if parent else {"workspaceId": story.ids["workspace"]}
    body = {**place, "title": title, "content": doc(*blocks), **fields}
    story.ids[name] = (by or story.owner).post("/api/pages", body)["page"]["id"]
    return f"/api/pages/{story.ids[name]}"


def attach(story, name, page, filename, content):
    attachment = story.owner.upload(f"{page}/attachments", filename, content)["attachment"]
    story.ids[name] = attachment["id"]
    return attachment["url"]


def share(story, name, page, by=None, **options):
    story.ids[name] = (by or story.owner).post(f"{page}/share", options)["share"]["id"]
    return story.ids[name]


def chapter(story, name):
    """Long enough for a history to want it."""
    return f"{story.mark(name, TEAM)} " + " ".join(f"{name}{number}" for number in range(50))


def begin(story):
    page = new_page(story, "history", "First title", chapter(story, "oldest"))
    story.teammate.patch(page, {"content": doc(chapter(story, "older"))})
    share(
        story, "expired_share", new_page(story, "once_shared", story.mark("onceshared", TEAM)), expiresIn=3600
    )


def write_tree(story):
    owner = story.owner
    top = new_page(story, "page", story.mark("pagetitle", TEAM), icon="🌲", cover="#336699")
    new_page(story, "child", SCRIPTS, SCRIPTS, parent="page", cover="linear-gradient(90deg, #fff, #000)")
    new_page(
        story, "grandchild", "Why? A/B <b>&", story.mark("deep", TEAM), by=story.teammate, parent="child"
    )
    new_page(story, "template", "A template", "Fill this in", parent="page", isTemplate=True)
    owner.post("/api/pages/reorder", {"pageIds": [story.ids["template"], story.ids["child"]]})
    picture = attach(story, "picture", top, "карта.png", PNG)
    file = attach(story, "attachment", top, "notes.txt", story.mark("attached", TEAM).encode())
    properties = {"status": story.mark("property", TEAM), "count": 3, "done": False, "who": ["b", "a"]}
    owner.patch(top, {"content": every_block(story, picture, file), "properties": properties})

    foreign = [
        node("pythonBlock", code="print(1)", settings=ODD_JSON),
        node("columns", node("column", "Inside an unknown block")),
        p(text("Tinted", {"type": "tint", "attrs": {"hue": 7}}), node("emoji", name="owl")),
        node("paragraph", "An unknown attribute", textAlign="right"),
    ]
    new_page(story, "unknown_nodes", "Unknown nodes", *foreign, properties=ODD_JSON, cover=picture)

    trashed = new_page(story, "trashed", story.mark("trashed", TEAM), "In the trash", parent="child")
    new_page(story, "trashed_child", "Trashed along", story.mark("trashedchild", TEAM), parent="trashed")
    owner.call("DELETE", trashed)
    owner.call("DELETE", new_page(story, "deleted", "Deleted", story.mark("deleted", ())) + "?permanent=true")

    for name, audience in (("owner", OWNER), ("outsider", ["outsider"]), ("teammate", ["teammate"])):
        title, words = story.mark(f"{name}title", audience), story.mark(f"{name}diary", audience)
        where = story.ids[f"{name}_workspace"]
        new_page(story, f"{name}_page", title, words, by=story.callers[name], workspaceId=where)


def every_block(story, picture, file):
    marks = ("bold", "italic", "strike", "underline", "code", "highlight")
    mention = node("pageMention", pageId=story.ids["child"], pageTitle=SCRIPTS, pageIcon="🌿")
    rows = [
        [node(kind, cell, colspan=1, rowspan=1) for cell in cells]
        for kind, cells in (("tableHeader", "AB"), ("tableCell", "12"))
    ]
    return doc(
        node("heading", "Every block", level=2),
        p(story.mark("pagetext", TEAM), node("hardBreak"), "after a break"),
        p(
            *(part for mark in marks for part in (text(mark, mark), " ")),
            text("link", link("https://example.com/")),
        ),
        p("See ", mention, " and ", node("itemMention", href=f"/list/{story.ids['list']}", title="a list")),
        bullets("First bullet", "Second bullet"),
        node("orderedList", node("listItem", "Third step"), start=3),
        node("taskList", node("taskItem", "Done", checked=True), node("taskItem", "Open", checked=False)),
        node("blockquote", "Quoted"),
        node("codeBlock", "if a < b:\n\tpass", language="python"),
        node("callout", "Mind this", emoji="💡", type="tip"),
        node("toggle", "Summary", "Folded away"),
        node("table", *(node("tableRow", *cells) for cells in rows)),
        node("divider"),
        node("horizontalRule"),
        node("image", src="https://example.com/a.png", alt="Elsewhere"),
        node("imageBlock", src=picture, alt="Map", caption="A caption", width=200),
        node("fileBlock", url=file, filename="notes.txt", filesize=15, filetype="text/plain"),
        node("mathBlock", expression=r"\frac{a}{b}"),
        node("mermaidBlock", code="graph TD; A-->B"),
    )


def write_history(story):
    page = f"/api/pages/{story.ids['history']}"
    story.owner.patch(page, {"title": "Second title", "content": doc(chapter(story, "named"), SCRIPTS)})
    named = story.owner.post(f"{page}/versions", {"changeDescription": story.mark("versionname", TEAM)})
    story.ids["version"] = named["version"]["id"]
    story.deactivated.patch(page, {"content": doc(chapter(story, "newer"))})
    story.owner.patch(page, {"content": doc("Opening line", "Closing line")})
    # A script that read the page here can still merge its change in.
    story.more["base_revision"] = int(story.owner.send("GET", page).headers["ETag"].strip('"'))
    story.teammate.patch(page, {"content": doc("Opening line, reworded", "Closing line")})


def write_together(story):
    new_page(story, "coedited", "Written together", story.mark("coedited", TEAM))
    first, second = (Typist(person, story.ids["coedited"]) for person in (story.owner, story.teammate))
    first.sync("Typed by the owner: 日本語")
    story.more["open_editor"] = first.state()
    with second.connect() as connection:
        second.send(connection, "Typed by the teammate", flush=True)


def organise(story):
    owner, page = story.owner, story.ids["page"]
    for name, label in (("other_tag", "черновик"), ("tag", story.secret("xtagx", TEAM))):
        tag = {"workspaceId": story.ids["workspace"], "name": label, "color": "#aa3355"}
        story.ids[name] = owner.post("/api/tags", tag)["tag"]["id"]
        owner.post(f"/api/pages/{page}/tags", {"tagId": story.ids[name]})
    for person, name in ((owner, "page"), (owner, "owner_page"), (story.viewer, "child")):
        person.post("/api/favorites", {"pageId": story.ids[name]})
        person.post("/api/recent", {"pageId": story.ids[name]})

    comments = f"/api/pages/{page}/comments"
    anchored = {"body": story.mark("comment", TEAM), "quote": "a break", "prefix": "after ", "suffix": ""}
    story.ids["thread"] = thread = owner.post(comments, anchored)["thread"]["id"]
    reply = story.teammate.post(f"/api/threads/{thread}/comments", {"body": "@viewer@example.com, look"})
    story.teammate.patch(
        f"/api/comments/{reply['comment']['id']}", {"body": f"@viewer@example.com {SCRIPTS}"}
    )
    settled = story.deactivated.post(comments, {"body": "Settled?"})["thread"]["id"]
    owner.patch(f"/api/threads/{settled}", {"resolved": True})


def write_shares(story):
    owner = story.owner
    page = new_page(story, "shared", "Open to all", story.mark("beforesharing", TEAM))
    owner.post(f"{page}/versions")
    picture = attach(story, "shared_picture", page, "open.png", PNG)
    attach(story, "unshown_file", page, "unshown.txt", story.mark("unshown", TEAM).encode())
    content = doc("Anyone may read this", node("imageBlock", src=picture))
    owner.patch(page, {"content": content, "properties": {"note": story.mark("sharedproperty", TEAM)}})
    owner.post(f"{page}/tags", {"tagId": story.ids["tag"]})
    owner.post(f"{page}/comments", {"body": story.mark("sharedcomment", TEAM)})
    new_page(story, "below_shared", story.mark("belowshared", TEAM), parent="shared")
    share(story, "share", page, expiresIn=90 * 24 * 3600)

    token = share(
        story, "editable_share", new_page(story, "editable", "Guest book", "Sign here"), allowEditing=True
    )
    story.secret(token, EDITORS)
    story.anonymous.patch(f"/api/public/{token}", {"content": doc("Sign here", "A visitor was here")})

    story.more["share_password"] = password = story.secret("open sésame")
    locked = new_page(story, "locked", "Locked", story.mark("locked", [*TEAM, "visitor"]))
    token = share(story, "locked_share", locked, password=password)
    assert story.add_caller("visitor").submit(f"/share/{token}", password=password).is_redirect

    stopped = new_page(story, "unshared", story.mark("unshared", TEAM))
    share(story, "stopped_share", stopped)
    owner.call("DELETE", f"{stopped}/share")

    by, where = story.deactivated, story.ids["deactivated_workspace"]
    left = new_page(story, "left_behind", "Left behind", "Its writer is blocked", by=by, workspaceId=where)
    share(story, "deactivated_share", left, by=by, allowEditing=True)


def notify(story):
    note = {
        "type": "announcement",
        "title": story.mark("notification", OWNER),
        "message": SCRIPTS,
        "imageUrl": "https://example.com/a.png",
        "videoUrl": "https://example.com/a.mp4",
        "linkUrl": f"/page/{story.ids['page']}",
        "linkText": "Open",
        "pageId": story.ids["page"],
        "metadata": ODD_JSON,
    }
    story.ids["notification"] = story.owner.post("/api/notifications", note)["notification"]["id"]
    for action in ("read", "accept", "archive", "snooze"):
        made = story.owner.post("/api/notifications", {"title": f"To {action}"})["notification"]["id"]
        until = {"snoozedUntil": "2025-06-01T00:00:00.000Z"} if action == "snooze" else {}
        story.owner.patch(f"/api/notifications/{made}", {"action": action, **until})


def import_vault(story):
    words = story.mark("imported", OWNER)
    vault = {
        "Garden.md": f"---\ntags: [plants]\n---\n{words} [[Shed]] [[Nowhere]]\n\n![[plan.png]]\n",
        "Garden/Shed.md": "# Shed\n\n- [x] Paint\n",
        "plan.png": PNG,
    }
    story.ids["import"] = job = story.owner.upload("/api/imports", "vault.zip", zipped(vault))["import"]["id"]
    wait_for(lambda: story.owner.get(f"/api/imports/{job}")["import"]["status"] == "completed")
