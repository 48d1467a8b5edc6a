"""The admin's screen for deleting accounts, workspaces and projects."""

from collections.abc import Sequence
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.utils import model_ngettext, unquote
from django.contrib.auth import get_permission_codename
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from apps.accounts import deletion
from apps.accounts.access import actor_of
from apps.accounts.deletion import Plan
from apps.core.errors import AppError, Conflict


class PlannedDeletionAdmin(admin.ModelAdmin):
    """Says what will go and what passes to whom, where Django's screen lists the rows of a cascade."""

    actions: Sequence[Any] = ("delete_selected",)

    def add_to_plan(self, plan: Plan, chosen: QuerySet) -> None:
        raise NotImplementedError

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        row = self.get_object(request, unquote(object_id))
        if not self.has_delete_permission(request, row):
            raise PermissionDenied
        if row is None:
            raise Http404
        return self._confirm(request, [row.pk]) or redirect(
            f"admin:{self.opts.app_label}_{self.opts.model_name}_changelist"
        )

    @admin.action(description="Delete selected %(verbose_name_plural)s", permissions=["delete"])
    def delete_selected(self, request: HttpRequest, chosen: QuerySet) -> HttpResponse | None:
        return self._confirm(request, list(chosen.values_list("pk", flat=True)))

    def _confirm(self, request: HttpRequest, ids: list[Any]) -> HttpResponse | None:
        """The screen, or None once they are deleted."""
        chosen, problem = self.model.objects.filter(pk__in=ids), ""
        plan = self._plan(request, chosen, final=False)
        if request.POST.get("post") and not plan.obstacles:
            try:
                self._delete(request, chosen)
            except AppError as error:
                plan, problem = self._plan(request, chosen, final=False), error.message
            else:
                done = f"Deleted {len(ids)} {model_ngettext(self.opts, len(ids))}."
                self.message_user(request, done, messages.SUCCESS)
                return None
        what = chosen.first() if len(ids) == 1 else f"{len(ids)} {self.opts.verbose_name_plural}"
        context = {
            **self.admin_site.each_context(request),
            "title": f"Delete {what}?",
            "opts": self.opts,
            "ids": ids,
            "plan": plan,
            "handovers": [(each, request.POST.get(each.key)) for each in plan.handovers],
            "problem": problem,
        }
        return TemplateResponse(request, "admin/confirm_deletion.html", context)

    def _plan(self, request: HttpRequest, chosen: QuerySet, *, final: bool) -> Plan:
        plan = deletion.new_plan(actor=actor_of(request), final=final)
        self.add_to_plan(plan, chosen)
        if forbidden := _forbidden_kinds(plan):
            plan.obstacles.append(f"Your account may not delete {', '.join(forbidden)}.")
        return plan

    @transaction.atomic
    def _delete(self, request: HttpRequest, chosen: QuerySet) -> None:
        plan = self._plan(request, chosen, final=True)
        if request.POST.get("seen", plan.fingerprint()) != plan.fingerprint():
            raise Conflict("Members have changed since you opened this page. Read it again.")
        self.log_deletions(request, chosen.all())
        deletion.carry_out(plan, request.POST.dict())


def _forbidden_kinds(plan: Plan) -> list[str]:
    kinds = set()
    for loss in plan.losses:
        itself = type(loss.thing)._base_manager.filter(pk=loss.thing.pk)
        for rows in (itself, *(rows for _, rows in loss.contents())):
            options = rows.model._meta
            permission = f"{options.app_label}.{get_permission_codename('delete', options)}"
            if not plan.actor.has_perm(permission) and rows.exists():
                kinds.add(str(options.verbose_name_plural))
    return sorted(kinds)
