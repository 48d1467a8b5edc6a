from django.core.management import call_command
from django.db import connection
from django.utils.crypto import salted_hmac

from apps.links.models import Link
from tests.support.people import ok


def test_a_released_share_keeps_its_address_its_options_and_its_unlock_cookie(
    transactional_db, owner, anonymous
):
    page = owner.page("Plan")
    token = owner.share(page, password="open sesame", allowEditing=True, expiresIn=3600)
    before = Link.objects.values().get()
    try:
        call_command("migrate", "links", "zero", verbosity=0)
        with connection.cursor() as cursor:
            cursor.execute("SELECT id, page_id, token FROM pages_share")
            assert cursor.fetchall() == [(before["id"], page, token)]
    finally:
        call_command("migrate", verbosity=0)
    assert Link.objects.values().get() == before
    assert anonymous.get(f"/api/public/{token}").status_code == 401
    proof = salted_hmac("pages.share", token + before["password_hash"], algorithm="sha256").hexdigest()
    reply = anonymous.get(f"/api/public/{token}", cookie=f"share-{before['id']}={proof}")
    assert ok(reply)["page"]["title"] == "Plan"
