from datetime import timedelta
from unittest import mock

import pytest
import time_machine
from celery import current_app
from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.mail import services, tasks
from apps.mail.models import WaitingMail
from scrivenry.settings import environment
from tests.support.mail import MailServer, private_tls


@pytest.fixture
def use_url(settings, monkeypatch):
    def use(url):
        monkeypatch.setenv("EMAIL_URL", url)
        for name, value in environment.email().items():
            setattr(settings, name, value)

    return use


@pytest.fixture
def smtp(db, use_url):
    with MailServer() as server:
        use_url(f"smtp://127.0.0.1:{server.port}")
        yield server


def queue(to="a@example.com"):
    services.queue_mail(to=to, subject="Grüße", body="A link")


def send_after(**span):
    with time_machine.travel(timezone.now() + timedelta(**span)):
        tasks.send_waiting_mail()


@pytest.mark.parametrize("refusal", ["451 Try later", "554 Relaying denied"])
def test_mail_outlasts_hours_of_refusals_and_is_sent_once(smtp, caplog, refusal):
    smtp.refusal = refusal
    queue(), queue("b@example.com")
    for minutes in range(0, 180, 20):
        send_after(minutes=minutes)
    assert {(mail.attempts, refusal[4:] in mail.error) for mail in WaitingMail.objects.all()} == {(9, True)}
    assert "Mail to b@example.com was not sent" in caplog.text
    smtp.refusal = None
    send_after(minutes=161)
    assert smtp.received == []
    send_after(minutes=171), send_after(minutes=200)
    assert [(mail["To"], mail["Subject"]) for mail in smtp.received] == [
        ("a@example.com", "Grüße"),
        ("b@example.com", "Grüße"),
    ]
    assert not WaitingMail.objects.exists()


def test_a_bad_address_holds_up_no_other_and_is_given_up_where_the_operator_sees_it(smtp, client):
    smtp.unknown["a@example.com"] = "550 No such user"
    queue(), queue("b@example.com")
    send_after(seconds=1), send_after(days=8)
    assert [mail["To"] for mail in smtp.received] == ["b@example.com"]
    client.force_login(User.objects.create_superuser("operator@example.com", "operator's password"))
    listing = client.get("/admin/mail/waitingmail/").text
    assert ("No such user" in listing, "Given up" in listing) == (True, True)

    smtp.unknown.clear()
    chosen = {"action": "retry", "_selected_action": [WaitingMail.objects.get().pk]}
    client.post("/admin/mail/waitingmail/", chosen)
    send_after(seconds=1)
    assert len(smtp.received) == 2


def test_only_mail_that_was_given_up_is_pruned(db):
    queue(), queue("b@example.com")
    WaitingMail.objects.filter(to="a@example.com").update(next_attempt_at=None)
    with time_machine.travel(timezone.now() + timedelta(days=31)):
        tasks.prune_mail()
    assert WaitingMail.objects.get().to == "b@example.com"


def test_mail_that_a_dying_worker_held_is_sent_by_the_next(smtp):
    queue()
    with mock.patch("smtplib.SMTP.sendmail", side_effect=SystemExit), pytest.raises(SystemExit):
        tasks.send_waiting_mail()
    send_after(minutes=1)
    assert smtp.received == []
    send_after(minutes=5)
    assert len(smtp.received) == 1


def test_mail_goes_with_its_transaction(db):
    with transaction.atomic():
        queue()
        transaction.set_rollback(True)
    assert not WaitingMail.objects.exists()


def test_mail_that_the_first_release_left_in_the_task_queue_is_sent(smtp):
    current_app.tasks["apps.core.tasks.send_mail"](to="a@example.com", subject="Old", body="A link")
    tasks.send_waiting_mail()
    assert [mail["Subject"] for mail in smtp.received] == ["Old"]


@pytest.mark.parametrize(
    ("scheme", "option"), [("smtps", "ssl_context"), ("smtp+ssl", "ssl_context"), ("smtp+tls", "tls_context")]
)
def test_tls_is_of_the_kind_that_the_address_names_and_is_checked(
    db, use_url, tmp_path, monkeypatch, scheme, option
):
    context, authority = private_tls(tmp_path)
    with MailServer(**{option: context}) as smtp:
        use_url(f"{scheme}://127.0.0.1:{smtp.port}")
        queue()
        tasks.send_waiting_mail()
        assert "certificate verify failed" in WaitingMail.objects.get().error
        monkeypatch.setenv("SSL_CERT_FILE", authority)
        send_after(minutes=1)
        assert len(smtp.received) == 1


def test_smtps_on_a_submission_port_is_still_starttls(use_url, settings):
    use_url("smtps://mail.example.com:587")
    assert (settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL) == (True, False)
