from urllib.parse import quote

from apps.lists.models import List
from apps.pages.models import Page
from tests.support.documents import PNG, bullets, doc, lines, node, p, text
from tests.support.imports import addresses, imported, lists_shown, noted, tree
from tests.support.people import ok
from tests.support.zips import zipped

EXPORT = "Export-01234567-89ab-cdef-0123-456789abcdef"
HOME, PLAN, TASKS, ROW = (
    f"{name} {digit * 32}" for name, digit in zip(("Home", "Plan é", "Tasks", "Ship"), "abcd", strict=True)
)


def test_a_zip_of_parts_gives_every_page_with_clean_titles_working_links_and_true_counts(owner):
    home = (
        f"# Home\n\n[Tasks]({quote(f'{HOME}/{TASKS}.csv')})\n\n"
        f"[Plan: é/*1*]({quote(f'{HOME}/{PLAN}.md')})\n\n"
        f"![dot]({quote(f'{HOME}/my dot.png')})\n\n<aside>\n💡 Mind **this**\n\n</aside>"
    )
    row = f"# Ship\n\nDone: Yes\nTags: big job, soon\nPlan: Plan (../{quote(PLAN)}.md)\n\nBody"
    first = {f"{HOME}.md": home, f"{HOME}/{TASKS}.csv": "\ufeffName,Done\nShip,Yes\n"}
    second = {
        f"{HOME}.md": home,
        f"{HOME}/my dot.png": PNG,
        f"{HOME}/{PLAN}.md": f"# Plan: é/1\n\nNote: [back](https://www.notion.so/Home-{'a' * 32}?pvs=21)",
        f"{HOME}/{TASKS}_all.csv": '\ufeffName,Done,Tags,Plan\nShip,Yes,"big job, soon",x\nRest,No,b,y\n',
        f"{HOME}/{TASKS}/{ROW}.md": row,
    }
    parts = {
        f"{EXPORT}-Part-{number}.zip": zipped({f"{EXPORT}/{name}": content for name, content in part.items()})
        for number, part in enumerate((first, second), start=1)
    }
    job = imported(owner, parts)
    pages, table = tree(owner), List.objects.get()
    assert list(pages) == ["Home", "Home/Tasks", "Home/Plan: é/1"]
    top, database, plan = pages.values()
    rows = ok(owner.get(f"/api/lists/{table.pk}/data"))["rows"]
    row = Page.objects.get(pk=rows[0]["pageId"])
    *links, picture = addresses(top)
    assert list(dict.fromkeys(links)) == [plan.get_absolute_url()]
    assert owner.get(picture).getvalue() == PNG
    assert top.content["content"][-1] == node(
        "callout", p("Mind ", text("this", "bold")), emoji="💡", type="note"
    )
    assert addresses(plan) == [top.get_absolute_url()]
    assert lists_shown(top) == lists_shown(database) == [table.pk]
    assert (row.properties, lines(row.content)[0]) == ({}, "Body")
    assert addresses(row) == [plan.get_absolute_url()]
    assert rows[0]["rowData"] == {"name": "Ship", "done": True, "tags": ["big job", "soon"], "plan": "x"}
    assert [each["rowData"]["name"] for each in rows] == ["Ship", "Rest"]
    made = {"pages": 4, "lists": 1, "rows": 2, "attachments": 1, "failed": 0, "skipped": 1, "brokenLinks": 0}
    assert job["counts"].items() >= made.items()


def test_folders_without_the_whole_id_still_hold_subpages(owner):
    twin = f"Home {'e' * 32}"
    imported(
        owner,
        {f"{HOME}.md": "# One", f"Home/{PLAN}.md": "", f"{twin}.md": "# Two", f"Home eeee-eeee/{ROW}.md": ""},
    )
    assert [path.removeprefix("Notion export/") for path in tree(owner)][1:] == [
        "One",
        "One/Plan é",
        "Two",
        "Two/Ship",
    ]


def test_a_damaged_part_is_named_and_the_others_are_imported(owner):
    job = imported(
        owner, {"Part-1.zip": zipped({f"{HOME}.md": "# Home"}), "Part-2.zip": zipped({"a.md": "a"})[:40]}
    )
    assert (list(tree(owner)), noted(job, "failed")) == (
        ["Home"],
        {"Part-2.zip": "zip file is truncated or damaged"},
    )


def html_page(title, body, header=""):
    return (
        f'<html><head><meta charset="utf-8"/><title>{title}</title><style>a > b {{}}</style></head>'
        "<body><article>"
        f'<header>{header}<h1 class="page-title">{title}</h1></header>'
        f'<div class="page-body">{body}</div></article></body></html>'
    )


def test_an_html_export_keeps_its_blocks_icon_cover_and_properties(owner):
    dot = quote(f"{HOME}/dot.png")
    header = (
        f'<img class="page-cover-image" src="{dot}"/><div class="page-header-icon">'
        '<span class="icon">🏠</span></div>'
        '<table class="properties"><tr class="property-row"><th><span class="icon"><svg>'
        '<path d="M"></path></svg></span>Done</th>'
        '<td><div class="checkbox checkbox-on"></div></td></tr><tr class="property-row"><th>Tags</th>'
        '<td><span class="selected-value">a</span><span class="selected-value">b</span></td></tr></table>'
    )
    body = (
        '<ul class="bulleted-list"><li>One</li></ul><ul class="bulleted-list"><li>&lt;b&gt;</li></ul>'
        '<ul class="to-do-list"><li><div class="checkbox checkbox-on"></div> <span>Pack</span></li></ul>'
        '<ul class="toggle"><li><details open=""><summary>More</summary><p>Hidden</p></details></li></ul>'
        '<figure class="callout"><div><span class="icon">💡</span></div><div>Mind</div></figure>'
        '<figure class="equation"><style>@import url(x)</style><mi>x</mi>'
        "<annotation>x^2</annotation></figure>"
        '<pre class="code"><code class="language-Python">a &lt; b\n  c</code></pre>'
        f'<figure class="image"><a href="{dot}"><img style="width:240px" src="{dot}"/></a>'
        "<figcaption>Dot</figcaption></figure>"
        f'<figure class="link-to-page"><a href="{quote(f"{HOME}/{PLAN}.html")}">'
        '<span class="icon">📄</span>Plan</a></figure>'
    )
    files = {f"{HOME}.html": html_page("R&amp;D", body, header), f"{HOME}/{PLAN}.html": html_page("Plan", "")}
    imported(owner, {**files, f"{HOME}/dot.png": PNG})
    page, plan = tree(owner).values()
    assert (page.title, page.icon, page.properties, page.page_tags.count()) == (
        "R&D",
        "🏠",
        {"Done": True},
        2,
    )
    assert owner.get(page.cover).getvalue() == PNG
    assert page.content == doc(
        bullets("One", "<b>"),
        node("taskList", node("taskItem", "Pack", checked=True)),
        node("toggle", "More", "Hidden"),
        node("callout", "Mind", emoji="💡", type="note"),
        node("mathBlock", expression="x^2"),
        node("codeBlock", "a < b\n  c", language="python"),
        node("imageBlock", src=page.cover, caption="Dot", width=240),
        p(node("pageMention", pageId=plan.pk, pageTitle="Plan")),
    )


def test_an_html_export_keeps_people_dates_formulas_columns_and_links_to_blocks(owner):
    people = "".join(
        f'<span class="user"><span class="icon text-icon user-icon"><span class="user-icon-inner">{name[0]}'
        f"</span></span>{name}</span>"
        for name in ("Red Fox", "Grey Owl")
    )
    header = (
        f'<table class="properties"><tr class="property-row"><th>Who</th><td>{people}</td></tr>'
        '<tr class="property-row"><th>Created time</th>'
        "<td><time>@March 4, 2019 3:05 PM</time></td></tr></table>"
    )
    linked, idle = (f"{digit * 8}-{digit * 4}-{digit * 4}-{digit * 4}-{digit * 12}" for digit in "12")
    body = (
        f'<h2 id="{linked}">Aims</h2><p id="{idle}">{people}</p><div class="column-list"><div class="column">'
        '<p><span class="notion-text-equation-token"><annotation>a\\,b</annotation></span></p></div>'
        '<div class="column"><p><mark class="highlight-teal">Go</mark></p></div></div>'
    )
    back = f'<p><a href="../{quote(HOME)}.html#{linked}">Aims</a></p>'
    imported(
        owner,
        {f"{HOME}.html": html_page("Home", body, header), f"{HOME}/{PLAN}.html": html_page("Plan", back)},
    )
    page, plan = tree(owner).values()

    assert (page.properties["Who"], page.created_at.isoformat()[:16]) == (
        ["Red Fox", "Grey Owl"],
        "2019-03-04T15:05",
    )
    assert addresses(plan) == [f"{page.address}#{'1' * 32}"]
    columns = p(node("mathInline", expression="a\\,b")), p(text("Go", node("textColor", color="green")))
    assert page.content == doc(
        node("heading", "Aims", level=2, anchor="1" * 32),
        p("Red Fox, Grey Owl"),
        node("columnList", *(node("columnItem", each) for each in columns)),
    )
