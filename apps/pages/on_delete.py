from django.db.models import QuerySet

from apps.accounts.deletion import Contents, Plan, contents, planners
from apps.attachments.models import Attachment
from apps.core.templatetags.ui import counted
from apps.pages.models import PageAttachment, Share
from apps.workspaces.models import Workspace


def _attachments(workspace: Workspace) -> QuerySet[Attachment]:
    links = PageAttachment.objects.filter(page__workspace=workspace)
    return Attachment.objects.filter(pk__in=links.values("attachment"))


def _plan(plan: Plan) -> None:
    made = Share.objects.filter(created_by__in=plan.accounts)
    if count := made.exclude(page__workspace__in=plan.going(Workspace)).count():
        plan.notes.append(
            f"Keeps {counted(count, 'share link')} that they made in workspaces that stay. "
            "To stop one, first delete it under Shares."
        )


contents += [
    Contents(Workspace, "page", lambda workspace: workspace.pages.all()),
    Contents(Workspace, "attachment", _attachments),
    Contents(Workspace, "share link", lambda workspace: Share.objects.filter(page__workspace=workspace)),
]
planners.append(_plan)
