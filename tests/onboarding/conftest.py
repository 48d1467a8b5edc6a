import pytest

from scrivenry.settings.environment import openid_provider
from tests.support.signing_in import Provider


@pytest.fixture
def configure(db, settings, monkeypatch):
    """Sets variables, and reads them as a server does when it starts."""

    def read(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, str(value))
        settings.OIDC = openid_provider()

    return read


@pytest.fixture
def provider(configure):
    with Provider() as running:
        configure(**running.env)
        yield running
