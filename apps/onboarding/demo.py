"""The pages that a new account starts with."""

from django.conf import settings

from apps.accounts.models import User
from apps.pages.services.tree import create_page
from apps.richtext.document import Node
from apps.workspaces.models import Workspace


def create_demo_pages(*, actor: User, workspace: Workspace) -> None:
    def add(title: str, icon: str, blocks: list[Node], parent_id: str | None = None) -> str:
        content = {"type": "doc", "content": blocks}
        return create_page(
            actor=actor, workspace=workspace, parent_id=parent_id, title=title, icon=icon, content=content
        ).pk

    start = add(
        "Getting Started",
        "👋",
        [
            _text("paragraph", "This page is yours. Click anywhere and type: it saves as you go."),
            _text("heading", "Try these", level=2),
            {
                "type": "taskList",
                "content": [
                    {"type": "taskItem", "content": [_text("paragraph", task)]}
                    for task in (
                        "Type / on an empty line to add a heading, a list, a table or code.",
                        "Select some words to make them bold or a link.",
                        "Drag a page in the sidebar to nest or reorder it.",
                        "Press Ctrl-K or Cmd-K to jump to any page.",
                    )
                ],
            },
        ],
    )
    add("Writing", "✍️", [_text("paragraph", "Markdown works as you type it, and when you paste it.")], start)
    add(
        "Scripting",
        "🔑",
        [
            _text("paragraph", "Make a key in Settings, then list your pages:"),
            _text(
                "codeBlock",
                f'curl -H "Authorization: Bearer $KEY" {settings.PUBLIC_URL}/api/v1/pages',
                language="bash",
            ),
        ],
    )


def _text(kind: str, text: str, **attrs: object) -> Node:
    return {"type": kind, "attrs": attrs, "content": [{"type": "text", "text": text}]}
