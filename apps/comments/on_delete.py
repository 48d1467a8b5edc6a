from django.db.models import QuerySet

from apps.accounts.deletion import Contents, contents
from apps.comments.models import Comment
from apps.workspaces.models import Workspace


def _comments(workspace: Workspace) -> QuerySet[Comment]:
    return Comment.objects.filter(thread__page__workspace=workspace)


contents.append(Contents(Workspace, "comment", _comments))
