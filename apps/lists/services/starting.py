from copy import deepcopy
from typing import Any

from django.db import transaction

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.lists.models import List
from apps.lists.services.lists import create_list
from apps.lists.services.views import create_view
from apps.lists.starters import STARTERS


def start_list(*, actor: User, starter: str | None = None, **fields: Any) -> List:
    """`fields` are those of `create_list`. A `view` among them changes the first one."""
    if not starter:
        return create_list(actor=actor, **fields)
    if fields.pop("schema", None):
        raise Invalid("starter: It has its own columns, so send no schema with it")
    columns, (first, *further) = deepcopy(STARTERS[starter])
    view = first | fields.pop("view", {})
    with transaction.atomic():
        table = create_list(actor=actor, schema={"fields": columns}, view=view, **fields)
        for settings in further:
            create_view(actor=actor, list_id=table.pk, settings=settings)
    return table
