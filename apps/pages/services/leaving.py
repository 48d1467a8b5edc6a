"""What becomes of restricted pages when their owner leaves a workspace, or the workspace is deleted."""

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.roles import Role, allows
from apps.pages.access import facts_on
from apps.pages.models import Page
from apps.pages.services import inheritance, live, moving, tree
from apps.things.access import people_given, subject_of
from apps.things.addresses import key_of
from apps.things.models import Grant
from apps.things.orphans import forget
from apps.things.services import grants_on
from apps.workspaces.models import Membership, Workspace
from apps.workspaces.services import create_workspace


def owned_by(user: User, pages: QuerySet[Page]) -> QuerySet[Page]:
    """The restricted ones among these pages that the person is named as an owner of."""
    owned = Grant.objects.filter(user=user, role=Role.OWNER)
    return inheritance.restricted_among(pages.filter(subject_of(owned, "page", Page)))


def heir_of(page: Page, candidates: QuerySet[User]) -> User | None:
    """Of those who can open it, one with the highest role. A blocked account only if all are."""
    roles = people_given(facts_on(page)._replace(creator=None))
    named = set(grants_on(page.address).filter(role=Role.OWNER).values_list("user", flat=True))
    ranked = candidates.filter(pk__in=roles).order_by("date_joined")
    return min(
        ranked,
        key=lambda user: (not user.is_active, user.pk not in named, Role.values.index(roles[user.pk])),
        default=None,
    )


def member_left(user: User, workspace: Workspace) -> None:
    """A page that other members can open stays theirs. One that none can goes with its owner."""
    others = User.objects.filter(memberships__workspace=workspace).exclude(pk=user.pk)
    going = []
    for page in owned_by(user, workspace.pages.all()):
        if heir := heir_of(page, others):
            inheritance.hand_to(page, heir)
            Grant.objects.filter(thing=page.address, user=user).delete()
        else:
            going.append(page.pk)
    for page_id in going:
        _take_home(page_id, user, workspace)
    here = workspace.pages.values("pk")
    personal = Grant.objects.filter(user=user, thing__of_kind="page")
    personal.alias(key=key_of("thing", "page")).filter(key__in=here).delete()


def workspace_erased(actor: User, workspace: Workspace) -> None:
    """Private pages, and any others that the actor could not have deleted, go with their owners."""
    for page in list(inheritance.restricted_among(workspace.pages.all())):
        roles = people_given(facts_on(page))
        named = User.objects.filter(pk__in=grants_on(page.address).filter(role=Role.OWNER).values("user"))
        is_spared = len(roles) == 1 or not allows(roles.get(actor.pk), Role.EDITOR)
        if is_spared and (owner := heir_of(page, named)):
            _take_home(page.pk, owner, workspace)
    forget(f"/page/{page_id}" for page_id in workspace.pages.values_list("pk", flat=True))


def _take_home(page_id: str, owner: User, left: Workspace) -> None:
    if not (page := left.pages.defer("content").filter(pk=page_id).first()):
        return  # It went along with the page that it is in.
    own = (
        Membership.objects.filter(user=owner, role=Role.OWNER).exclude(workspace=left).order_by("created_at")
    )
    home_id = own.values_list("workspace", flat=True).first() or create_workspace(actor=owner).pk
    tree.lock_tree(home_id)
    tree.trash_apart(page)
    moving.carry_over(
        page, owner=owner, workspace_id=home_id, parent=None, position=tree.next_position(home_id, None)
    )
    live.subtree_changed(page)
