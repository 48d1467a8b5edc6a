"""The feed is written with icalendar, and read here with vobject."""

from base64 import b64encode
from datetime import UTC, date, datetime

import time_machine
import vobject

from apps.lists.publishing import feed
from tests.support.lists import Table, column
from tests.support.people import SECRET, ok


def events(reply):
    assert reply["Content-Type"] == "text/calendar; charset=utf-8"
    assert max(map(len, reply.content.split(b"\r\n"))) <= 75
    return vobject.readOne(reply.text, validate=True).contents.get("vevent", [])


def test_days_and_times_become_events_that_keep_their_ids(owner, anonymous, publish):
    name = "Fête; tea, cake\\\r\nEND:VEVENT\x07 " + "é" * 80
    cost = column("cost", "number", format={"style": "currency", "symbol": "$"})
    columns = [column("name"), column("on", "date"), column("at", "datetime"), cost, column("note")]
    row = {"name": name, "on": "2025-03-31", "at": "2025-07-01T10:30:00Z", "cost": 5, "note": SECRET}
    table = Table(owner, *columns, rows=[row, {"name": "Some day"}])
    views = [table.add_view(layout="calendar", dateKey=key, hidden=["note"]) for key in ("on", "at")]
    by_day, by_time = (publish(f"/view/{view['id']}") + "/calendar.ics" for view in views)
    (day,), (moment,) = events(anonymous.get(by_day)), events(anonymous.get(by_time))
    assert (day.dtstart.value, day.dtend.value) == (date(2025, 3, 31), date(2025, 4, 1))
    assert moment.dtstart.value == datetime(2025, 7, 1, 10, 30, tzinfo=UTC)
    assert day.summary.value == name.replace("\r", "").replace("\x07", "")
    assert day.description.value == "At: Jul 1, 2025, 10:30 UTC\nCost: $5.00"
    ok(
        owner.patch(
            f"{table.url}/data/{table.rows()[0]['id']}", {"data": {"name": "End", "on": "9999-12-31"}}
        )
    )
    (moved,) = events(anonymous.get(by_day))
    assert (moved.uid.value, moved.dtstart.value) == (day.uid.value, date.max)
    assert day.uid.value != moment.uid.value


@time_machine.travel("2025-06-15")
def test_a_full_feed_keeps_what_is_near(owner, anonymous, publish, monkeypatch):
    table = Table(owner, column("on", "date"), rows=[{"on": f"2025-{n:02}-01"} for n in range(1, 10)])
    link = publish(f"/list/{table.id}")
    for most, months in ((2, [6, 7]), (6, [4, 5, 6, 7, 8, 9])):
        monkeypatch.setattr(feed, "MOST_EVENTS", most)
        assert (
            sorted(each.dtstart.value.month for each in events(anonymous.get(f"{link}/calendar.ics")))
            == months
        )


def test_a_feed_needs_a_shown_date_and_takes_the_password_as_calendar_programs_send_it(
    owner, anonymous, publish
):
    table = Table(owner, column("name"), column("on", "date"), rows=[{"on": "2025-01-01"}])
    url = publish(f"/list/{table.id}", password="sé:same") + "/calendar.ics"

    def get(password):
        return anonymous.get(url, authorization=f"Basic {b64encode(f'any:{password}'.encode()).decode()}")

    for locked in (anonymous.get(url), get("wrong"), anonymous.get(url, authorization="Basic é")):
        assert (locked.status_code, locked["WWW-Authenticate"][:5]) == (401, "Basic")
    assert [each.summary.value for each in events(get("sé:same"))] == ["Untitled"]
    ok(table.change_view(table.id, hidden=["on"]))
    assert get("sé:same").status_code == 404
    assert anonymous.get(f"/share/{owner.share(owner.page())}/calendar.ics").status_code == 404
