from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.lookup import find
from apps.imports.models import Import


def own_imports(actor: User) -> QuerySet[Import]:
    """The report's notes can be long, so they load only if they are used."""
    return Import.objects.filter(owner=actor).defer("notes")


def access_import(actor: User, import_id: str) -> Import:
    return find(own_imports(actor), import_id, "Import")
