import pytest

from apps.filetasks import searching
from apps.filetasks.places import home_root
from tests.support.disk import fill
from tests.support.files import Caller


@pytest.fixture
def home(owner):
    """The owner's home on disk. `Clients/Acme` is there to be shared, and the rest to stay unknown."""
    root = home_root(owner.user.pk)
    fill(
        root.directory,
        {
            "Clients/Acme/brief.txt": "the brief",
            "Clients/Acme/Drafts/first brief.txt": "a draft",
            "Clients/Acme two/rival brief.txt": "classified",
            "Clients/acme/small brief.txt": "classified",
        },
    )
    searching.refresh(root.top)
    return root.directory


@pytest.fixture
def guest(outsider):
    return Caller(outsider)
