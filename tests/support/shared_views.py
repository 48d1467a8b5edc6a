"""Reads a shared view as its visitors do."""

import re
from html import unescape

from tests.support.people import ok


def words(html):
    return " ".join(unescape(re.sub("<[^>]*>", "", html)).split())


def found(pattern, reply):
    """The words in each match."""
    assert reply.status_code == 200
    return [words(each) for each in re.findall(pattern, reply.text, re.DOTALL)]


def lines(reply):
    """A table's rows, its header first."""
    assert reply.status_code == 200
    rows = re.findall("<tr.*?</tr>", reply.text, re.DOTALL)
    return [[words(cell) for cell in re.findall("<t[dh][ >].*?</t[dh]>", row, re.DOTALL)] for row in rows]


def where(key, operator, value):
    return {"key": key, "operator": operator, "value": value}


def offer(person, thing):
    return ok(person.get(f"/api/shares?thing={thing}"))["offer"]


def uploaded(person, name="picture.png", *content):
    """The id of an attachment that the person may put in a cell."""
    return ok(person.upload(person.page(), *content, name=name))["attachment"]["id"]
