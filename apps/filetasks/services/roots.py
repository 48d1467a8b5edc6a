from pathlib import Path

from django.core.exceptions import ValidationError
from django.db import transaction

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Conflict, Invalid
from apps.core.roles import Role
from apps.filetasks import links
from apps.filetasks.models import StorageRoot
from apps.filetasks.places import mounted_root
from apps.things.orphans import forget
from apps.things.services import changing_access, give


@transaction.atomic
def mount(*, alias: str, path: str, user: User, read_only: bool) -> StorageRoot:
    """For operators. Mounting the same directory again only adds or changes the grant."""
    wanted = StorageRoot(alias=alias, path=str(Path(path).expanduser().absolute()))
    try:
        wanted.full_clean(validate_unique=False)
    except ValidationError as error:
        raise Invalid(" ".join(error.messages)) from error
    root, _ = StorageRoot.objects.get_or_create(alias=alias, defaults={"path": wanted.path})
    if root.path != wanted.path:
        raise Conflict(f"'{alias}' is already {root.path}")
    with changing_access(root.address):
        give(root.address, Role.VIEWER if read_only else Role.EDITOR, user=user)
    record("root.granted", None, user, alias=alias, path=root.path, read_only=read_only)
    return root


@transaction.atomic
def unmount(root: StorageRoot) -> None:
    """For operators. Its files stay as they are."""
    links.forget_scope(mounted_root(root).scope)
    forget([root.address])
    root.delete()
