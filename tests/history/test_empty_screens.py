"""A history screen with nothing to show says why."""

import re

import pytest

from tests.support.history import ROOMS, DocumentText, prose


@pytest.mark.parametrize("room", ROOMS)
def test_a_search_that_finds_nothing_shows_no_text_and_leads_back(owner, room):
    text = room(owner)
    text.save(prose("passage", 260))
    text.save("x")
    screen = owner.get(f"{text.screen}?q=zeppelin").text
    assert "prose diff" not in screen
    back = re.search(r'href="([^"]*)">Show the whole history', screen)[1]
    assert "prose diff" in owner.get(text.screen + back).text


def test_the_history_of_an_empty_document_says_what_will_be_there(owner):
    text = DocumentText(owner)
    assert "Nothing written yet" in owner.get(text.screen).text
    text.save(prose("passage", 260))
    text.save("")
    assert "Nothing written yet" not in owner.get(text.screen).text
