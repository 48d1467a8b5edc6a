from typing import Any

from django import forms
from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.accounts.access import actor_of
from apps.core.admin import FixedAdmin
from apps.core.errors import AppError
from apps.things.access import facts_of
from apps.things.addresses import address_in
from apps.things.inlines import record_grant, remove_grant, require_one_grantee
from apps.things.kinds import split
from apps.things.models import GRANTEES, Grant, Restriction
from apps.things.services import changing_access


def _refusal(grant: Grant, change: Any) -> str | None:
    """Tries the change, and takes it back."""
    try:
        with transaction.atomic():
            with changing_access(grant.thing):
                change(Grant.objects.filter(pk=grant.pk))
            transaction.set_rollback(True)
    except AppError as error:
        return error.message
    return None


class GrantForm(forms.ModelForm):
    def clean_thing(self) -> str:
        address = address_in(self.cleaned_data["thing"])
        if not (address and split(address)[0].shareable and facts_of([address])):
            raise forms.ValidationError(
                "Give the address of something that can be shared, like /project/<id>."
            )
        return address

    def clean(self) -> None:
        super().clean()
        if self.instance._state.adding:
            require_one_grantee(self)
        elif (role := self.cleaned_data.get("role")) and (
            refusal := _refusal(self.instance, lambda row: row.update(role=role))
        ):
            raise forms.ValidationError(refusal)


@admin.register(Grant)
class GrantAdmin(admin.ModelAdmin):
    """An operator need not have access, and there may be no owner left to act as."""

    form = GrantForm
    list_display = ("thing", "grantee", "role", "created_at")
    list_filter = ("role",)
    list_select_related = GRANTEES
    search_fields = ("thing", "user__email", "group__name", "workspace__name")
    autocomplete_fields = GRANTEES

    def get_readonly_fields(self, request: HttpRequest, obj: Grant | None = None) -> tuple[str, ...]:
        return ("thing", *GRANTEES) if obj else ()

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        *rest, protected = super().get_deleted_objects(objs, request)
        together = Grant.objects.filter(pk__in=[grant.pk for grant in objs])
        refusals = {grant: _refusal(grant, lambda _: together.all().delete()) for grant in objs}
        return (*rest, [*protected, *(f"{grant}. {why}" for grant, why in refusals.items() if why)])

    def save_model(self, request: HttpRequest, obj: Grant, form: GrantForm, change: bool) -> None:
        if form.has_changed():
            with changing_access(obj.thing):
                obj.save()
                record_grant("member.role_changed" if change else "member.added", actor_of(request), obj)

    def delete_model(self, request: HttpRequest, obj: Grant) -> None:
        remove_grant(actor_of(request), obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Grant]) -> None:
        for grant in queryset:
            self.delete_model(request, grant)


@admin.register(Restriction)
class RestrictionAdmin(FixedAdmin):
    search_fields = ("thing",)
