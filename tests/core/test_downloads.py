import pytest

from apps.core.downloads import CHUNK, built_response
from apps.core.transfers import ENVIRON_KEY, ClientGone, Postponed, Transfer


def test_an_export_waits_its_turn_and_is_not_built_further_once_its_client_has_gone(db, rf):
    transfer, written = Transfer(0, whole=True, limit=0), []
    request = rf.get("/", **{ENVIRON_KEY: transfer})

    def build(file):
        for number in range(100):
            transfer.client_gone = number >= 3
            written.append(file.write(bytes(2 * CHUNK)))

    with pytest.raises(Postponed):
        built_response(request, build, {})
    assert written == []
    with pytest.raises(ClientGone):
        built_response(request, build, {})
    assert len(written) == 3
