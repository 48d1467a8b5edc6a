"""Sets up access without the routes that have tests of their own."""

from apps.things.services import changing_access, give, grants_on, set_restricted
from apps.workspaces.models import Group, GroupMember, Workspace


def _grantee(to):
    if isinstance(to, Group | Workspace):
        return {to._meta.model_name: to}
    return {"user": to.user}


def grant(address, role, to):
    """To a person, a group or a workspace."""
    with changing_access(address):
        return give(address, role, **_grantee(to))


def revoke(address, to):
    with changing_access(address):
        grants_on(address).filter(**_grantee(to)).delete()


def restrict(address, owner):
    with changing_access(address):
        set_restricted(address, restricted=True)
        give(address, "owner", user=owner.user)


def group(workspace, name, *people):
    made = Group.objects.create(workspace=workspace, name=name)
    for person in people:
        GroupMember.objects.create(group=made, membership=workspace.memberships.get(user=person.user))
    return made
