"""Tells open screens that a workspace's name, members or invitations have changed."""

from apps.core import events


def workspace_topic(workspace_id: str) -> str:
    return f"workspace:{workspace_id}"


def announce(workspace_id: str) -> None:
    events.publish((workspace_topic(workspace_id), {"type": "workspace", "workspaceId": workspace_id}))
