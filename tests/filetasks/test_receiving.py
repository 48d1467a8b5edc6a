"""A form that is taken apart as it arrives gives what Django reads from the whole."""

import base64
import io

import pytest
from django.core.files.uploadhandler import MemoryFileUploadHandler
from django.http.multipartparser import MultiPartParser
from hypothesis import given
from hypothesis import strategies as st

from apps.core.errors import Invalid
from apps.filetasks.api.receiving import FormSpool
from apps.filetasks.places import Storage

contents = st.lists(st.sampled_from([b"\r\n", b"--", b"-", b"\r", b"edg", b"\0\xff", b"words"])).map(b"".join)
names = st.sampled_from(["a.txt", "Zoë «1».md", "資料; final.pdf", "a%22b", r"C:\Users\a.doc"])


def part(name, content, filename=None, more=""):
    disposition = f'form-data; name="{name}"' + (f'; filename="{filename}"' if filename else "")
    return f"--edge\r\nContent-Disposition: {disposition}\r\n{more}\r\n".encode() + content + b"\r\n"


def read(body):
    meta = {"CONTENT_TYPE": "multipart/form-data; boundary=edge", "CONTENT_LENGTH": len(body)}
    fields, files = MultiPartParser(meta, io.BytesIO(body), [MemoryFileUploadHandler()]).parse()
    return fields.dict(), files["file"].name, files["file"].read()


@pytest.fixture
def home(owner):
    return Storage(owner.user).locate("home", write=True)


@given(
    content=contents, name=names, field_first=st.booleans(), encoded=st.booleans(), size=st.integers(1, 90)
)
def test_any_form_in_chunks_of_any_size(home, content, name, field_first, encoded, size):
    coding = "Content-Transfer-Encoding: base64\r\n" * encoded
    parts = [part("file", base64.b64encode(content) if encoded else content, name, coding)]
    parts.insert(0 if field_first else 1, part("path", "home/été".encode()))
    body = b"".join(parts) + b"--edge--\r\n"
    spool = FormSpool(home, b"edge")
    for start in range(0, len(body), size):
        spool.write(body[start : start + size])
    spool.finish()
    spool.incoming.file.seek(0)
    fields, filename, left_in_form = read(spool.file.getvalue())
    assert (fields, filename, spool.incoming.file.read() + left_in_form) == (*read(body)[:2], content)
    assert encoded or not left_in_form
    spool.close()
    assert list(home.real.iterdir()) == []


def test_a_second_file_and_a_malformed_form_are_refused(home):
    for body, cause in [
        (part("file", b"1", "a") * 2, "one file"),
        (b"--edge\r\nnonsense\r\n\r\n", "malformed"),
    ]:
        spool = FormSpool(home, b"edge")
        with pytest.raises(Invalid, match=cause):
            spool.write(body)
        spool.close()
