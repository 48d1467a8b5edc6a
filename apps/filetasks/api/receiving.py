"""Puts an uploaded file's bytes straight into a root, where Django would fill a temporary directory."""

import contextlib
from collections.abc import Iterator
from typing import IO, Any

from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler
from django.http import HttpRequest
from multipart import MultipartError, MultipartSegment, PushMultipartParser

from apps.core.errors import Invalid
from apps.core.transfers import Spool, transfer_of
from apps.filetasks import errors
from apps.filetasks.places import Place
from apps.filetasks.services.uploads import Incoming

AS_IT_IS = ("binary", "8bit", "7bit")


class FormSpool(Spool):
    """Takes the file's bytes out of a form as it arrives. Django later reads the form without them."""

    def __init__(self, directory: Place, boundary: bytes) -> None:
        super().__init__()
        self.boundary = boundary
        with _as_invalid():
            self.parser = PushMultipartParser(boundary, header_charset="latin-1")  # It keeps every byte.
        self.in_file = self.had_file = False
        self.stack = contextlib.ExitStack()
        self.incoming = self.stack.enter_context(Incoming(directory))
        super().write(b"--" + boundary)

    def stays_in_memory(self, chunk: bytes) -> bool:
        return False

    def write(self, chunk: bytes) -> None:
        if not chunk:  # To the parser, that would mean the end.
            return
        with _as_invalid(), errors.about(self.incoming.place.path):
            for event in self.parser.parse(chunk):
                if isinstance(event, MultipartSegment):
                    self._begin(event)
                elif event is None:
                    super().write(b"\r\n--" + self.boundary)
                elif self.in_file:
                    self.incoming.file.write(event)
                else:
                    super().write(bytes(event))

    def _begin(self, part: MultipartSegment) -> None:
        if part.filename and self.had_file:
            raise Invalid("Send one file at a time")
        self.had_file = self.had_file or bool(part.filename)
        encoding = part.header("Content-Transfer-Encoding", "binary").lower()
        self.in_file = bool(part.filename) and encoding in AS_IT_IS
        headers = "".join(f"\r\n{name}: {value}" for name, value in part.headerlist)
        super().write(f"{headers}\r\n\r\n".encode("latin-1"))

    def finish(self) -> None:
        with _as_invalid():
            self.parser.close()
        super().write(b"--\r\n")

    def close(self) -> None:
        with self.stack:
            super().close()


@contextlib.contextmanager
def _as_invalid() -> Iterator[None]:
    try:
        yield
    except MultipartError as error:
        raise Invalid(f"The upload was cut off, or its form is malformed: {error}") from error


class _Receiver(FileUploadHandler):
    """Writes whatever of the form's one file is still in the form."""

    chunk_size = 2**20

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__()
        self.file = file

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        if self.file_name is not None:
            raise Invalid("Send one file at a time")
        super().new_file(*args, **kwargs)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self.file.write(raw_data)

    def file_complete(self, file_size: int) -> UploadedFile:
        return UploadedFile(self.file, self.file_name, size=self.file.tell())


@contextlib.contextmanager
def incoming_file(request: HttpRequest, directory: Place) -> Iterator[Incoming]:
    """It holds the form's file once the form has been read."""
    transfer = transfer_of(request)
    spool = transfer.spool if transfer else None
    with contextlib.ExitStack() as stack:
        incoming = (
            spool.incoming if isinstance(spool, FormSpool) else stack.enter_context(Incoming(directory))
        )
        request.upload_handlers = [_Receiver(incoming.file)]
        yield incoming
