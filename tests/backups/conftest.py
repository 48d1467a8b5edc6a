import pytest

from tests.support.backups import use_every_feature


@pytest.fixture
def made(owner):
    return use_every_feature(owner)
