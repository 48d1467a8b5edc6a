from playwright.sync_api import expect

from tests.support.browser import Writer, serious_faults
from tests.support.documents import doc, node, p
from tests.support.server import wait_for
from tests.support.teams import join

MARKED = "text => [...CSS.highlights.get('comment') ?? []].join('|') === text"
# A marked range stretches with an edit inside it, before the editor has looked for the passage again.
NOTE_PAINTED = """() => {
    const set = CSS.highlights.set.bind(CSS.highlights);
    CSS.highlights.set = (name, ranges) => {
        if (name === "comment") window.painted = [...ranges].join("|");
        return set(name, ranges);
    };
}"""
SELECT = """(element, words) => {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    while (!walker.nextNode().data.includes(words));
    const [node, at] = [walker.currentNode, walker.currentNode.data.indexOf(words)];
    getSelection().setBaseAndExtent(node, at, node, at + words.length);
}"""
SELECT_BETWEEN = "({firstChild: text}, [from, to]) => getSelection().setBaseAndExtent(text, from, text, to)"


def marked(tab, text):
    wait_for(lambda: tab.evaluate(MARKED, text))


def comment_on(tab, holder, words, body):
    tab.locator(holder).evaluate(SELECT, words)
    tab.get_by_role("toolbar").get_by_role("button", name="Comment").click()
    tab.keyboard.type(body)
    tab.keyboard.press("Control+Enter")
    expect(tab.locator(".thread").last).to_contain_text(body)


def commenter_on(thing, server, writer, context):
    other = Writer(server, context, "Cora")
    join(writer.api, other.api, "viewer")
    email = other.api.get("/api/user").json()["user"]["email"]
    writer.api.post(
        "/api/access", json={"thing": thing, "role": "commenter", "email": email}
    ).raise_for_status()
    return other.tab


def test_threads_stay_with_their_text_in_a_document_and_in_a_task(server, writer, tab, new_context):
    project = writer.api.post("/api/projects", json={"name": "Novel"}).json()["id"]
    text = "It was a **dark** nihgt at sea.\n\nNobody came to the harbour that week."
    body = {"project_id": project, "name": "One", "content": text}
    document = writer.api.post("/api/documents", json=body).json()["id"]
    reader = commenter_on(f"/project/{project}", server, writer, new_context())
    for each in (tab, reader):
        each.goto(f"/document/{document}")
    comment_on(reader, "#preview", "nihgt at sea", "Typo")
    expect(tab.locator(".commented")).to_have_text("nihgt at sea")
    tab.locator(".cm-content").focus()
    comment_on(tab, ".cm-content", "came to the harbour", "Why not?")
    tab.locator(".cm-content").focus()
    tab.locator(".cm-content").evaluate(SELECT, "hg")
    tab.keyboard.type("gh")
    marked(reader, "night at sea|came to the harbour")
    expect(tab.locator(".commented")).to_have_text(["night at sea", "came to the harbour"])
    assert serious_faults(tab) == []

    def tasks(words):
        return doc(p("Before we sail:"), node("taskList", node("taskItem", p(words), checked=False)))

    page = writer.page(content=tasks("Buy teh ropes and sails"))
    writer.edit(page)
    comment_on(tab, ".ProseMirror li > div", "Buy teh ropes", "How many?")
    marked(tab, "Buy teh ropes")
    reader = commenter_on(f"/page/{page}", server, writer, new_context())
    reader.goto(f"/page/{page}")
    comment_on(reader, "#editor", "we sail", "When?")
    writer.api.patch(f"/api/pages/{page}", json={"content": tasks("Buy the ropes and a map")})
    for each in (tab, reader):
        marked(each, "Buy the ropes|we sail")


def test_a_thread_stays_with_a_passage_that_is_rewritten_word_by_word(server, writer, tab, new_context):
    was, now = "the old ferry leaves at noon today", "our new coach departs by dusk later"
    page = writer.page(content=doc(p(f"Remember this: {was}. Bring a coat.")))
    writer.edit(page)
    tab.evaluate(NOTE_PAINTED)
    comment_on(tab, ".ProseMirror", was, "Are you sure?")
    words = was.split()
    for at in (2, 5, 3, 1, 4, 6, 0):
        tab.locator(".ProseMirror").focus()
        start = len("Remember this: " + "".join(f"{word} " for word in words[:at]))
        tab.locator(".ProseMirror p").evaluate(SELECT_BETWEEN, [start, start + len(words[at])])
        words[at] = now.split()[at]
        tab.keyboard.insert_text(words[at])
        wait_for(lambda: tab.evaluate("window.painted") == " ".join(words))
    summary = f"/api/threads/summary?thing=/page/{page}"
    wait_for(lambda: writer.api.get(summary).json()["anchors"][0]["reworded"].get("quote") == now)
    reader = commenter_on(f"/page/{page}", server, writer, new_context())
    reader.goto(f"/page/{page}")
    marked(reader, now)

    writer.api.patch(f"/api/pages/{page}", json={"content": doc(p("Remember this: . Bring a coat."))})
    marked(reader, "")
    writer.api.patch(f"/api/pages/{page}", json={"content": doc(p(f"Remember this: {was}. Bring a coat."))})
    marked(reader, was)


def test_a_row_is_discussed_beside_its_list_and_shows_a_sign(server, writer, tab, new_context):
    table = writer.api.post("/api/lists", json={"title": "Stores"}).json()["data"]["id"]
    writer.api.post(f"/api/lists/{table}/data", json={"data": {"name": "Rope"}}).raise_for_status()
    reader = commenter_on(f"/list/{table}", server, writer, new_context())
    for each in (tab, reader):
        each.goto(f"/list/{table}")
    reader.get_by_role("gridcell", name="Rope").click(button="right")
    reader.get_by_role("menuitem", name="Comments").click()
    expect(reader.locator("#comments-about")).to_contain_text("Rope")
    expect(reader.get_by_label("Add a comment")).to_be_focused()
    reader.keyboard.type("Hemp?")
    reader.keyboard.press("Control+Enter")

    tab.get_by_role("gridcell", name="Rope").click(button="right")
    tab.get_by_role("menuitem", name="Add to favourites").click()
    expect(tab.locator("#favorites")).to_contain_text("Rope")
    tab.get_by_role("button", name="1 open thread").click()
    expect(tab.locator(".thread")).to_contain_text("Hemp?")
    assert serious_faults(tab) == []
    tab.get_by_role("button", name="Resolve", exact=True).click()
    expect(reader.get_by_role("button", name="1 open thread")).to_be_hidden()
    tab.goto("/inbox")
    tab.get_by_role("link", name="Open the thread").click()
    expect(tab.locator(".thread")).to_contain_text("Resolved by Writer")
    tab.get_by_role("button", name="Following").click()
    expect(tab.get_by_role("button", name="Follow", exact=True)).to_be_visible()
