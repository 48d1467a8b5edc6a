"""A thing's grants on its own screen in the admin. Its model has an `address`."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.checks import InlineModelAdminChecks
from django.db.models import Model
from django.http import HttpRequest

from apps.accounts.access import actor_of
from apps.accounts.models import User
from apps.audit.log import record
from apps.things.models import GRANTEES, Grant
from apps.things.services import changing_access, give, grants_on


def require_one_grantee(form: forms.BaseForm) -> None:
    if sum(bool(form.cleaned_data.get(each)) for each in GRANTEES) != 1:
        raise forms.ValidationError("Choose one person, one group or one workspace.")


def record_grant(action: str, actor: User, grant: Grant) -> None:
    record(action, actor, grant.grantee, thing=grant.thing, role=grant.role)


def remove_grant(actor: User, grant: Grant) -> None:
    with changing_access(grant.thing):
        record_grant("member.removed", actor, grant)
        grant.delete()


class _GrantForm(forms.ModelForm):
    def clean(self) -> None:
        super().clean()
        require_one_grantee(self)


class _GrantFormSet(forms.BaseModelFormSet):
    """Takes what the admin gives an inline's formset, which it expects to rest on a foreign key."""

    actor: User

    def __init__(self, *args: Any, instance: Any, save_as_new: bool = False, **options: Any) -> None:
        self.instance = instance
        options["queryset"] = grants_on(instance.address)
        super().__init__(*args, **options)

    @classmethod
    def get_default_prefix(cls) -> str:
        return "grants"

    def save_new(self, form: Any, commit: bool = True) -> Grant:
        grantee = {each: form.cleaned_data[each] for each in GRANTEES if form.cleaned_data[each]}
        with changing_access(self.instance.address):
            grant = give(self.instance.address, form.cleaned_data["role"], **grantee)
            record_grant("member.added", self.actor, grant)
        return grant

    def save_existing(self, form: Any, obj: Grant, commit: bool = True) -> Grant:
        self.delete_existing(Grant.objects.get(pk=obj.pk))
        return self.save_new(form)

    def delete_existing(self, obj: Grant, commit: bool = True) -> None:
        remove_grant(self.actor, obj)


class _Checks(InlineModelAdminChecks):
    def _check_relation(self, obj: Any, parent_model: type[Model]) -> list[Any]:
        return []

    _check_exclude_of_parent_model = _check_relation


class GrantInline(admin.TabularInline):
    model = Grant
    fields = (*GRANTEES, "role")
    autocomplete_fields = GRANTEES
    extra = 1
    checks_class = _Checks

    def get_formset(self, request: HttpRequest, obj: Any = None, **options: Any) -> Any:
        formset: Any = forms.modelformset_factory(
            Grant,
            form=_GrantForm,
            formset=_GrantFormSet,
            fields=self.fields,
            formfield_callback=lambda field, **more: self.formfield_for_dbfield(field, request, **more),
            extra=self.extra,
            can_delete=self.has_delete_permission(request, obj),
        )
        formset.actor = actor_of(request)
        return formset
