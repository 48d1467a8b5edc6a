import hashlib
from collections.abc import Iterator
from datetime import timedelta
from pathlib import PurePath

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from apps.accounts.models import User
from apps.attachments import holding, kinds
from apps.attachments.access import unheld_attachments
from apps.attachments.models import Attachment
from apps.core.bulk import batched
from apps.core.downloads import download_headers, file_response, safe_filename
from apps.core.errors import NotFound, OutOfSpace, TooLarge

GRACE = timedelta(days=1)


def store(*, actor: User, file: File) -> Attachment:
    """Puts the bytes in storage, which is slow, and returns a row for the caller's transaction to save."""
    if file.size > settings.MAX_ATTACHMENT_BYTES:
        raise TooLarge("The file", settings.MAX_ATTACHMENT_BYTES)
    name = PurePath(file.name or "")
    filename = safe_filename(name.stem, f".{safe_filename(name.suffix[:12])}" if name.suffix else "")
    content_type = kinds.content_type_of(filename, file.read(32))
    attachment = Attachment(
        filename=filename, content_type=content_type, size=file.size, digest=_digest(file), created_by=actor
    )
    try:
        default_storage.save(attachment.stored_name, file)
    except OSError as error:
        raise OutOfSpace(f"The file could not be stored: {error.strerror}") from error
    return attachment


def open_attachment(attachment: Attachment) -> File:
    try:
        return default_storage.open(attachment.stored_name)
    except FileNotFoundError as error:
        raise NotFound("The attachment's file is missing from the server") from error


def attachment_response(request: HttpRequest, attachment: Attachment) -> HttpResponseBase:
    headers = {
        **download_headers(attachment.filename, inline=attachment.content_type in kinds.RASTER_TYPES),
        "Content-Type": kinds.served_type(attachment.content_type),
        "ETag": f'"{attachment.digest}"',
    }
    return file_response(request, open_attachment(attachment), attachment.size, headers)


def sweep() -> None:
    """Delete attachments that nothing holds, and then stored files that no attachment names."""
    holding.survey()
    holding.release_personal_links()
    # Found outside any transaction, and deleted in short ones.
    for some in batched(list(unheld_attachments().filter(surveyed=True).values_list("pk", flat=True))):
        unheld_attachments().filter(pk__in=some).delete()
    cutoff = timezone.now() - GRACE  # A newer file may belong to an upload that is still being recorded.
    for folder in default_storage.listdir("")[0] if default_storage.exists("") else ():
        named = set(Attachment.objects.filter(digest__startswith=folder).values_list("digest", flat=True))
        for name in set(default_storage.listdir(folder)[1]) - named:
            if default_storage.get_modified_time(f"{folder}/{name}") < cutoff:
                default_storage.delete(f"{folder}/{name}")


def storage_problems() -> Iterator[str]:
    for attachment in Attachment.objects.iterator():
        try:
            with open_attachment(attachment) as file:
                if _digest(file) != attachment.digest:
                    yield f"{attachment.stored_name} ({attachment}) is damaged"
        except NotFound:
            yield f"{attachment.stored_name} ({attachment}) is missing"


def _digest(file: File) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()
