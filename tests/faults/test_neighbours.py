"""A mail server that refuses, a machine that was off, and a second instance on the same host."""

import httpx

from tests.support.mail import MailServer, private_tls
from tests.support.server import PASSWORD, Server, wait_for
from tests.support.wire import fill_form


def test_mail_waits_through_refusals_and_a_kill_and_smtps_is_implicit_tls(tmp_path):
    context, authority = private_tls(tmp_path)
    with (
        MailServer(ssl_context=context) as smtp,
        Server(tmp_path, EMAIL_URL=f"smtps://127.0.0.1:{smtp.port}", SSL_CERT_FILE=authority) as server,
    ):
        smtp.refusal = "451 Try again later"
        writer = server.start().sign_up()
        assert (
            fill_form(server.client(), "/accounts/password/reset/", email=writer.email)().status_code == 302
        )
        wait_for(lambda: "Try again later" in server.log)
        server.kill()
        server.execute("UPDATE mail_waitingmail SET next_attempt_at = created_at")  # An hour passes.
        smtp.refusal = None
        server.start()
        wait_for(lambda: any("/password/reset/key/" in mail.get_content() for mail in smtp.received))
        assert {mail["To"] for mail in smtp.received} == {writer.email}


def test_a_backup_that_was_missed_is_made_at_the_next_start_and_only_once(tmp_path):
    with Server(tmp_path, SCRIVENRY_BACKUP_SCHEDULE="daily") as server:
        server.execute("UPDATE django_migrations SET applied = '2020-01-01 12:00:00'")
        server.start()
        wait_for(lambda: any(server.data_dir.glob("backups/scheduled-*.tar.gz")), 60)
        succeeded = "SELECT count(succeeded_at) FROM schedule_scheduledtask WHERE name LIKE '%{}'".format
        wait_for(lambda: server.value(succeeded("back_up_instance")))
        server.kill()
        server.execute(
            "UPDATE schedule_scheduledtask SET succeeded_at = NULL WHERE name LIKE '%safety_copies'"
        )
        server.start()
        wait_for(lambda: server.value(succeeded("safety_copies")), 60)
        server.stop()
        assert server.log.count("Wrote the backup") == 1
        assert server.value("SELECT count(*) FROM schedule_scheduledtask WHERE error <> ''") == 0


def test_two_instances_on_one_host_keep_their_own_logins(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("a")) as one, Server(tmp_path_factory.mktemp("b")) as two:
        accounts = {server: server.start_web().sign_up() for server in (one, two)}
        jar = httpx.Cookies()  # Like a browser's, it ignores ports.
        jar.set("sessionid", accounts[one].cookies["sessionid"], domain="127.0.0.1")  # From release 0.1.0.
        tabs = {server: server.client(cookies=jar.jar) for server in (one, two)}

        def logged_in():
            emails = [tabs[each].get("/api/user").json().get("user", {}).get("email") for each in (two, one)]
            return [email == accounts[each].email for email, each in zip(emails[::-1], tabs, strict=True)]

        def login_form(server):
            return fill_form(
                tabs[server], "/accounts/login/", login=accounts[server].email, password=PASSWORD
            )

        assert logged_in() == [True, False]
        login_form(two)()
        assert logged_in() == [True, True]
        for first, second in [(one, two), (two, one)]:
            tabs[first].post("/api/auth/logout")
            assert logged_in() == [first is two, first is one]
            tabs[second].post("/api/auth/logout")
            assert logged_in() == [False, False]
            for send in [login_form(first), login_form(second)]:
                assert send().status_code == 302
            assert logged_in() == [True, True]
