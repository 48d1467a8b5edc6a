from functools import partial

from django.db.models import QuerySet

from apps.accounts.deletion import Contents, Plan, contents, planners
from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.comments.kinds import threads_about
from apps.comments.models import Comment, Thread
from apps.core.templatetags.ui import counted
from apps.links.access import links_to
from apps.pages.models import Page, PageAttachment
from apps.pages.services import inheritance, tree
from apps.pages.services.leaving import heir_of, owned_by
from apps.pages.services.trash import erase_subtree
from apps.things.access import subject_of
from apps.things.models import Grant
from apps.things.services import grants_on
from apps.workspaces.models import Workspace


def _attachments(workspace: Workspace) -> QuerySet[Attachment]:
    links = PageAttachment.objects.filter(page__workspace=workspace)
    return Attachment.objects.filter(pk__in=links.values("attachment"))


def _comments(workspace: Workspace) -> QuerySet[Comment]:
    return Comment.objects.filter(
        thread__in=Thread.objects.filter(threads_about("page", workspace.pages.all()))
    )


def _plan_restricted(plan: Plan) -> None:
    """A restricted page passes to someone else who can open it. If nobody can, it goes."""
    staying = User.objects.exclude(pk__in=[account.pk for account in plan.accounts])
    for account in plan.accounts:
        heirs = {page: heir_of(page, staying) for page in owned_by(account, Page.objects.all())}
        if count := sum(heir is None for heir in heirs.values()):
            plan.notes.append(f"Deletes {counted(count, 'private page')} of {account}, with their subpages.")
        if count := sum(heir is not None for heir in heirs.values()):
            plan.notes.append(
                f"Leaves {counted(count, 'restricted page')} of {account} to others who have access."
            )
        plan.preparations.append(partial(_settle, account, heirs))


def _settle(account: User, heirs: dict[Page, User | None]) -> None:
    for page, heir in heirs.items():
        if heir:
            inheritance.hand_to(page, heir)
            grants_on(page.address).filter(user=account).delete()
    for page, heir in heirs.items():
        if not heir and Page.objects.filter(pk=page.pk).exists():
            _erase_private(account, tree.hold(page.pk))


def _erase_private(account: User, page: Page) -> None:
    """A subpage that was shared from it stays with those who were given it."""
    shared = Grant.objects.exclude(user=account)
    below = tree.subtree(page).exclude(pk=page.pk).filter(subject_of(shared, "page", Page))
    spared = list(below.values_list("pk", flat=True))
    tree.spare(below.defer("content"), page)
    erase_subtree(account, page)
    others = User.objects.exclude(pk=account.pk)
    _settle(
        account,
        {each: heir_of(each, others) for each in owned_by(account, Page.objects.filter(pk__in=spared))},
    )


def _plan(plan: Plan) -> None:
    _plan_restricted(plan)
    staying = links_to("page", Page.objects.exclude(workspace__in=plan.going(Workspace)))
    if count := staying.filter(created_by__in=plan.accounts).count():
        plan.notes.append(
            f"Keeps {counted(count, 'share link')} that they made in workspaces that stay. "
            "To stop one, first delete it under Share links."
        )


contents += [
    Contents(Workspace, "page", lambda workspace: workspace.pages.all()),
    Contents(Workspace, "attachment", _attachments),
    Contents(Workspace, "share link", lambda workspace: links_to("page", workspace.pages.all())),
    Contents(Workspace, "comment", _comments),
]
planners.append(_plan)
