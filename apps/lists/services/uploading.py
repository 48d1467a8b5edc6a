from django.core.files import File
from django.db import transaction

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.attachments.services import store
from apps.core.roles import Role
from apps.lists.access import access_list, locked_list
from apps.lists.models import ListAttachment


def attach_file(*, actor: User, list_id: str, file: File) -> Attachment:
    access_list(actor, list_id, Role.EDITOR)
    attachment = store(actor=actor, file=file)
    with transaction.atomic():
        table = locked_list(actor, list_id, Role.EDITOR)
        attachment.save(force_insert=True)
        ListAttachment.objects.create(list=table, attachment=attachment)
    return attachment
