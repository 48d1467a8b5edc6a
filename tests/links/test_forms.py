import re
from urllib.parse import urlencode

import pytest
from django.test import Client

from apps.lists.models import Row
from tests.support.html import Rendered
from tests.support.lists import Table, column
from tests.support.people import SECRET, ok
from tests.support.shared_views import found, offer

COLUMNS = [
    column("name", required=True),
    column("story", "textarea"),
    column("cost", "number", format={"style": "currency", "symbol": "€"}),
    column("share", "number", format={"style": "percent"}),
    column("on", "date"),
    column("at", "datetime"),
    column("kind", "select", "Repair", "Loan"),
    column("rooms", "multiselect", "Hall", "Loft, north"),
    column("site", "url"),
    column("mail", "email"),
    column("agreed", "boolean"),
    column("verdict", label=SECRET),
    column("who", "person"),
    column("scan", "attachment"),
    column("double", "formula", formula="[cost] * 2"),
]
ENOUGH = {"name": "Ada", "agreed": "true"}
PROBLEMS = '<p class="answer-problem".*?</p>'


class Form:
    """One copy of a form, in a browser that keeps no cookies."""

    def __init__(self, link, **headers):
        self.link, self.headers = link, headers
        self.page = Client(headers=headers).get(link)
        self.ticket = re.search('name="ticket" value="(.*?)"', self.page.text)[1]

    def send(self, cells, address="203.0.113.1", **fields):
        body = {"ticket": self.ticket, **{f"cell:{key}": value for key, value in cells.items()}, **fields}
        client = Client(enforce_csrf_checks=True, headers=self.headers, REMOTE_ADDR=address)
        encoded = urlencode(body, doseq=True)
        return client.post(f"{self.link}/answers", encoded, "application/x-www-form-urlencoded")


@pytest.fixture
def table(owner):
    table = Table(owner, *COLUMNS)
    words = {"title": "Ask the workshop", "thanks": "We will write.", "required": ["agreed"]}
    table.view = table.add_view(layout="form", hidden=["verdict"], form=words)["id"]
    return table


@pytest.fixture
def form(table, publish):
    return Form(publish(f"/view/{table.view}"))


def test_a_visitor_adds_a_row_and_learns_of_no_other(table, form, anonymous):
    ok(table.add({"name": SECRET, "on": "2025-01-01"}), 201)
    typed = {
        "name": " =Ada ",
        "story": "One\r\nTwo",
        "cost": "€1,200.50",
        "share": "20",
        "on": "2025-03-01",
        "at": "2025-07-01T12:30",
        "kind": "Loan",
        "rooms": ["Hall", "Loft, north"],
        "site": "example.org",
        "mail": "",
        "agreed": "true",
    }
    reply = form.send(typed, zone="Europe/Berlin")
    assert table.cells()[1] == {key: value for key, value in typed.items() if value} | {
        "name": "=Ada",
        "story": "One\nTwo",
        "cost": 1200.5,
        "double": 2401,
        "share": 0.2,
        "at": "2025-07-01T10:30:00.000Z",
        "site": "https://example.org",
        "agreed": True,
    }
    thanks = anonymous.get(reply["Location"])
    assert "We will write." in thanks.text
    names = {attributes.get("name", "") for _, attributes in Rendered(form.page.text).tags}
    assert {name[5:] for name in names if name.startswith("cell:")} == set(typed)
    assert SECRET not in thanks.text + anonymous.get(f"{form.link}?q=c&page=1").text
    assert anonymous.get(f"{form.link}/calendar.ics").status_code == 404
    assert anonymous.get(f"{form.link}/answers")["Location"] == form.link


def test_a_forms_filters_fill_the_selects_and_checkboxes_that_it_does_not_ask_for(owner, table, form):
    wanted = {"kind": "Loan", "agreed": "true", "verdict": "Fine", "name": "Ben"}
    filters = [{"key": key, "operator": "eq", "value": value} for key, value in wanted.items()]
    ok(table.change_view(table.view, filters=filters))
    form.send(ENOUGH)
    ok(table.change_view(table.view, hidden=["verdict", "kind", "agreed"]))
    form.send({"name": "Cy"})
    assert form.send({"name": "Di", "kind": "Repair"}).status_code == 400
    assert [(row["name"], row.get("kind"), row["agreed"], row.get("verdict")) for row in table.cells()] == [
        ("Ada", None, True, None),
        ("Cy", "Loan", True, None),
    ]
    assert "Each new row gets Kind: Loan, Agreed: Yes." in offer(owner, f"/view/{table.view}")["details"]
    assert "Loan" not in Form(form.link).page.text


def test_each_fault_is_told_beside_its_field_and_all_that_was_typed_comes_back(table, form):
    typed = {"story": "\n<b>" + "x" * 10_000, "cost": "a lot", "on": "soon", "kind": "Loan", "mail": "ada@"}
    reply = form.send(typed | {"rooms": ["Hall", "Cellar"], "site": "javascript:alert(1)"})
    assert reply.status_code == 400
    reply.status_code = 200
    assert found(PROBLEMS, reply) == [
        "This is required.",
        "This has 10,004 characters. Shorten it to 10,000.",
        "This takes a number.",
        "This takes a date like 2025-01-31.",
        "This takes one of these options.",
        "This takes an address that starts with http:// or https://.",
        "This takes an email address.",
        "This is required.",
    ]
    page = Rendered(reply.text)
    values = {
        tag["value"] for _, tag in page.tags if tag.get("type") == "text" or {"selected", "checked"} & {*tag}
    }
    assert values >= {"a lot", "soon", "Loan", "ada@", "Hall", "javascript:alert(1)"}
    assert f"\n{typed['story']}" in page.text
    assert table.rows() == []


@pytest.mark.parametrize(
    "cells",
    [
        {"verdict": "Approved"},
        {"who": "Owner"},
        {"scan": "01ARZ3NDEKTSV4RRFFQ69G5FAV"},
        {"double": "4"},
        {"unknown": "x"},
        {"kind": "Gift"},
        {"kind": ["Loan", "Repair"]},
        {"story": "a\0b"},
        {"cost": "1e999"},
    ],
)
def test_only_the_forms_columns_and_options_are_taken(table, form, cells):
    schema = table.read()["schema"]
    reply = form.send(ENOUGH | cells)
    assert (reply.status_code, SECRET in reply.text, 'value="Ada"' in reply.text) == (400, False, True)
    assert (table.rows(), table.read()["schema"]) == ([], schema)


def test_sending_twice_adds_one_row_and_going_back_to_change_it_another(owner, table, form):
    assert [form.send(ENOUGH).status_code for _ in range(2)] == [302, 302]
    form.send(ENOUGH | {"name": "Ben"})
    Form(form.link).send(ENOUGH)
    assert table.values("name") == ["Ada", "Ben", "Ada"]
    ok(owner.delete(f"{table.url}/data/{table.rows()[0]['id']}"))
    assert form.send(ENOUGH).status_code == 302
    assert table.values("name") == ["Ben", "Ada"]
    refusal = form.send(ENOUGH, ticket=table.rows()[0]["id"], zone="../x")
    assert (refusal.status_code, "out of date" in refusal.text) == (400, True)


def test_answers_are_limited_by_address_and_in_all_and_mistakes_do_not_count(table, form, settings):
    settings.RATE_LIMITS_ENABLED = True
    settings.RATE_LIMITS = settings.RATE_LIMITS | {"form_by_address": (2, 3600), "form": (3, 3600)}
    assert form.send({}).status_code == 400
    senders = ["203.0.113.1"] * 3 + ["203.0.113.2"] * 2
    replies = [form.send(ENOUGH | {"name": f"No. {n}"}, sender) for n, sender in enumerate(senders)]
    assert [reply.status_code for reply in replies] == [302, 302, 429, 302, 429]
    assert 'value="No. 2"' in replies[2].text
    assert int(replies[2]["Retry-After"]) > 3000
    assert len(table.rows()) == 3


def test_sizes_are_limited_and_files_are_refused(owner, table, form, publish, settings):
    assert form.send(ENOUGH | {"story": "x" * 3_000_000}).status_code == 413
    assert Client().post(f"{form.link}/answers", {"ticket": form.ticket}).status_code == 400
    essays = Table(owner, *(column(f"c{n}", "textarea") for n in range(6)))
    long = Form(publish(f"/view/{essays.add_view(layout='form')['id']}"))
    assert "60,000 characters in all" in long.send({f"c{n}": "x" * 10_000 for n in range(6)}).text
    assert "at least one" in long.send({"c0": " "}).text
    settings.MAX_LIST_ROWS = 0
    assert "cannot take more answers" in form.send(ENOUGH).text
    assert not Row.objects.exists()


def test_a_password_and_the_trash_keep_answers_out(owner, table, form, publish):
    publish(f"/view/{table.view}", password="sesame")
    assert form.send(ENOUGH).status_code == 401
    knowing = Form(form.link, x_share_password="sesame")
    assert knowing.send(ENOUGH).status_code == 302
    ok(owner.delete(table.url))
    assert knowing.send(ENOUGH | {"name": "Ben"}).status_code == 404
    assert Row.objects.count() == 1


def test_a_required_column_that_is_not_asked_for_stays_empty_and_the_offer_says_so(owner, table, form):
    ok(table.change_view(table.view, hidden=["name"]))
    assert form.send({"agreed": "true"}).status_code == 302
    assert table.cells()[0].keys() - {"double"} == {"agreed"}
    assert offer(owner, f"/view/{table.view}")["details"][1:3] == [
        "Only members are asked for: Who, Scan.",
        "Left empty in visitors’ rows, though the list requires them: Name.",
    ]


def test_the_maker_of_the_link_has_one_unread_notice_that_counts(owner, table, form):
    def notices():
        return list(owner.user.notifications.order_by("created_at").values_list("title", "link_url"))

    form.send(ENOUGH)
    assert notices() == [("A new answer to “Ask the workshop”", f"/row/{table.rows()[0]['id']}")]
    for name in ("Ada", "Ben", "Cy"):
        form.send(ENOUGH | {"name": name})
    assert notices() == [("3 new answers to “Ask the workshop”", f"/list/{table.id}")]
    owner.user.notifications.update(state="read")
    form.send(ENOUGH | {"name": "Di"})
    assert [title[:5] for title, _ in notices()] == ["3 new", "A new"]
