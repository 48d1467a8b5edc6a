from django.core.files.uploadedfile import SimpleUploadedFile

from apps.attachments.models import Attachment
from tests.support.documents import PNG
from tests.support.lists import Table, column
from tests.support.people import declined, ok


def upload(table, content, name="dot.png"):
    return table.person.client.post(f"{table.url}/attachments", {"file": SimpleUploadedFile(name, content)})


def test_an_uploaded_file_goes_in_a_cell_and_opens_only_for_the_lists_readers(owner, outsider):
    table = Table(owner, column("photo", "attachment"))
    file = ok(upload(table, PNG), 201)["attachment"]
    [named] = ok(table.add({"photo": [file["id"]]}), 201)["data"]["references"]["photo"]
    assert (named["name"], named["contentType"]) == ("dot.png", "image/png")
    assert (owner.get(named["url"]).getvalue(), outsider.get(named["url"]).status_code) == (PNG, 404)


def test_a_file_past_the_limit_is_refused_by_name(owner, settings):
    settings.MAX_ATTACHMENT_BYTES = 10
    assert "limit" in declined(upload(Table(owner), PNG), 413)
    assert not Attachment.objects.exists()
