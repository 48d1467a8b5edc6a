import pytest

from tests.support.people import ok


@pytest.fixture
def publish(owner):
    """Gives one of the owner's things a link, and returns that link's path."""

    def publish(thing, **options):
        share = ok(owner.post("/api/shares", {"thing": thing, **options}))["share"]
        path = f"/share/{share['id']}"
        assert share["url"].endswith(path)
        return path

    return publish
