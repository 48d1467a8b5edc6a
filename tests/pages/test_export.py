import json
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest

from tests.support.documents import bullets, doc, lines, link, node, p, text
from tests.support.people import ok, refused

SCRIPT = "java\tscript:alert(1)"
MARKUP = '"><script>alert(1)</script><img src=x onerror=alert(1)>'


def test_a_page_exports_as_markdown_html_and_text(owner):
    page = owner.page("Notes", content=doc(p("Some ", text("bold", "bold")), bullets("item")))
    url = f"/api/pages/{page}/export"
    markdown, html = owner.get(url), owner.get(f"{url}?format=html")
    assert markdown.text == owner.get(f"{url}?format=markdown").text == "# Notes\n\nSome **bold**\n\n- item\n"
    assert markdown["Content-Type"] == "text/markdown; charset=utf-8"
    assert markdown["Content-Disposition"] == 'attachment; filename="Notes.md"'
    assert html["Content-Disposition"] == 'attachment; filename="Notes.html"'
    assert "<h1>Notes</h1><p>Some <strong>bold</strong></p>" in html.text
    assert owner.get(f"{url}?format=text").text == "Notes\nSome bold\nitem\n"
    assert "format" in refused(owner.get(f"{url}?format=pdf"), 400)


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ('Plan 12/2020: "日本"', "Plan 12-2020- '日本'.md"),
        ("Two\r\nlines", "Two lines.md"),
        ("../..", "-.md"),
        ("NUL", "_NUL.md"),
        ("字" * 200, "字" * 66 + ".md"),
    ],
)
def test_any_title_gives_a_safe_file_name(owner, title, name):
    header = owner.get(f"/api/pages/{owner.page(title)}/export")["Content-Disposition"]
    assert header.isascii()
    assert unquote(header.split("=", 1)[1].removeprefix("utf-8''").strip('"')) == name


def test_exported_html_carries_its_pictures_and_markdown_links_to_them(owner):
    image = owner.attach(page := owner.page())
    assert '<img src="data:image/png;base64,iVBOR' in owner.get(f"/api/pages/{page}/export?format=html").text
    assert f"](http://127.0.0.1:8000{image})" in owner.get(f"/api/pages/{page}/export").text


def test_the_workspace_exports_its_live_pages_with_their_content(owner, outsider):
    owner.page("Child", owner.page("Parent", content=doc("words")))
    ok(owner.delete(f"/api/pages/{owner.page()}"))
    outsider.page()
    export = json.loads(owner.get("/api/workspace/export").getvalue())
    assert set(export) == {"workspace", "pages", "exportedAt", "version"}
    assert export["workspace"] == ok(owner.get("/api/workspace"))
    assert [(page["title"], lines(page["content"])) for page in export["pages"]] == [
        ("Parent", ["words"]),
        ("Child", []),
    ]


def test_v1_takes_and_gives_markdown(owner):
    markdown = "## Plan\n\n- [x] done\n"
    page = ok(
        owner.key.post("/api/v1/pages", {"workspace_id": owner.workspace.pk, "markdown": markdown}), 201
    )["page"]
    url = f"/api/v1/pages/{page['id']}"
    assert owner.read(page["id"])["content"]["content"][0] == node("heading", "Plan", level=2)
    assert "markdown" not in page
    assert ok(owner.key.get(f"{url}?include_markdown=true"))["page"]["markdown"] == markdown
    for bad in (
        {"markdown": 5},
        {"markdown": None},
        {"markdown": "a", "content": doc()},
        {"markdown": ">" * 5000 + " deep"},
    ):
        assert "markdown" in refused(owner.key.patch(url, bad), 400)
    assert (
        ok(owner.key.patch(f"{url}?include_markdown=true", {"markdown": "*new*"}))["page"]["markdown"]
        == "*new*\n"
    )


class Dangers(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.found = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        names = dict(attributes)
        if tag == "script" and not names.keys() & {"src", "type"}:
            self.found.append(tag)
        self.found += [name for name in names if name.startswith("on")]
        self.found += [url for name in ("href", "src") if "script:" in (url := names.get(name) or "")]


def test_markup_and_script_addresses_stay_inert_everywhere(owner, anonymous):
    names = (
        "alt",
        "caption",
        "width",
        "filename",
        "filesize",
        "emoji",
        "type",
        "pageId",
        "pageTitle",
        "pageIcon",
    )
    attrs = dict.fromkeys((*names, "expression", "code", "language", "level", "align", "title"), MARKUP)
    kinds = (
        "imageBlock",
        "image",
        "fileBlock",
        "callout",
        "toggle",
        "pageMention",
        "mathBlock",
        "mermaidBlock",
    )
    blocks = [
        node(kind, src=SCRIPT, url=SCRIPT, **attrs)
        for kind in (*kinds, "codeBlock", "heading", "tableCell", MARKUP)
    ]
    page = owner.page(
        MARKUP,
        icon=MARKUP,
        isTemplate=True,
        cover=f"/{MARKUP}",
        properties={MARKUP: f"</textarea>{MARKUP}"},
        content=doc(p(text(MARKUP, link(SCRIPT))), *blocks),
    )
    tag = owner.tag(MARKUP, page)
    ok(owner.post("/api/favorites", {"pageId": page})), ok(owner.post("/api/recent", {"pageId": page}))
    ok(owner.post(f"/api/pages/{page}/versions", {"changeDescription": MARKUP}))
    ok(owner.patch("/api/user", {"name": MARKUP})), ok(owner.patch("/api/workspace", {"name": MARKUP}))
    fields = dict.fromkeys(("title", "message", "type", "linkText", "pageId"), MARKUP)
    ok(
        owner.post("/api/notifications", fields | dict.fromkeys(("imageUrl", "videoUrl", "linkUrl"), SCRIPT)),
        201,
    )
    screens = ["/", "/tags", "/templates", "/inbox", f"/tag/{tag}", f"/page/{page}", f"/page/{page}/history"]
    for url in (
        *screens,
        f"/api/pages/{page}/export?format=html",
        f"/share/{owner.share(page, allowEditing=True)}",
    ):
        response = owner.get(url)
        assert "&lt;script&gt;" in response.text
        assert Dangers(response.text).found == [], url
