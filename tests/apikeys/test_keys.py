import hashlib
import re
from datetime import datetime, timedelta

import pytest
import time_machine
from django.utils import timezone

from apps.apikeys.models import ApiKey
from tests.support.people import Api, ok, refused


def test_a_key_is_shown_once_and_stored_as_a_hash(owner):
    created = ok(owner.post("/api/api-keys", {"name": "CI"}))
    secret = created["key"]
    assert re.fullmatch("nf_sk_[0-9a-f]{64}", secret)
    assert ok(owner.get("/api/api-keys")) == {"keys": [created["apiKey"]]}
    assert created["apiKey"].items() >= {"name": "CI", "prefix": secret[:8], "expiresAt": None}.items()
    assert ApiKey.objects.get().digest == hashlib.sha256(secret.encode()).hexdigest()
    assert secret not in str(ApiKey.objects.values().get()) + owner.get("/settings/api-keys").text


@pytest.mark.parametrize(("lifetime", "days"), [("30d", 30), ("90d", 90), ("1y", 365)])
def test_a_key_works_until_it_expires(owner, lifetime, days):
    created = ok(owner.post("/api/api-keys", {"name": "CI", "expiresIn": lifetime}))
    made, ends = (datetime.fromisoformat(created["apiKey"][name]) for name in ("createdAt", "expiresAt"))
    assert ends - made == timedelta(days=days)
    script = Api(authorization=f"Bearer {created['key']}")
    ok(script.get("/api/v1/pages"))
    with time_machine.travel(ends + timedelta(seconds=1)):
        assert "expired" in refused(script.get("/api/v1/pages"), 401)


@pytest.mark.parametrize(
    "body",
    [{}, {"name": "a", "expiresIn": "2d"}, {"name": "a", "expiresIn": []}, {"name": "a", "scope": "x"}],
)
def test_bad_options_make_no_key(owner, body):
    refused(owner.post("/api/api-keys", body), 400)
    assert not ApiKey.objects.exists()


def test_only_its_owner_revokes_a_key(owner, outsider):
    script, url = owner.key, f"/api/api-keys/{ApiKey.objects.get().pk}"
    assert ok(outsider.get("/api/api-keys")) == {"keys": []}
    refused(outsider.delete(url), 404)
    ok(script.get("/api/v1/pages"))
    assert ok(owner.delete(url)) == {"success": True}
    refused(script.get("/api/v1/pages"), 401)


def test_a_key_cannot_manage_keys(owner):
    refused(owner.key.get("/api/api-keys"), 403)
    refused(owner.key.post("/api/api-keys", {"name": "more"}), 403)
    refused(owner.key.delete(f"/api/api-keys/{ApiKey.objects.get().pk}"), 403)


def test_use_is_recorded(owner):
    script = owner.key
    assert ok(owner.get("/api/api-keys"))["keys"][0]["lastUsedAt"] is None
    with time_machine.travel(moment := timezone.now(), tick=False):
        script.get("/api/v1/pages")
    assert ApiKey.objects.get().last_used_at == moment


def test_calls_are_limited_for_each_key(owner, rate_limits, settings):
    settings.RATE_LIMITS = {**settings.RATE_LIMITS, "api_key": (2, 60)}
    replies = [owner.key.get("/api/v1/pages") for _ in range(3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert 0 < int(replies[2]["Retry-After"]) <= 60
    ok(owner.new_key().get("/api/v1/pages"))
