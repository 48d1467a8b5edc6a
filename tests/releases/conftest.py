import pytest

from tests.releases.recordings import RECORDINGS


@pytest.fixture(scope="module", params=RECORDINGS, ids=str)
def recording(request):
    return request.param
