"""The pages that a new account starts with. Each one's text is a Markdown file beside this one."""

from importlib.resources import files

from django.conf import settings

from apps.accounts.models import User
from apps.pages.services.tree import create_page
from apps.richtext.markdown import from_markdown
from apps.workspaces.models import Workspace


def create_demo_pages(*, actor: User, workspace: Workspace) -> None:
    def add(name: str, title: str, icon: str, parent_id: str | None = None) -> str:
        text = (files(__name__) / f"{name}.md").read_text(encoding="utf-8")
        content = from_markdown(text.replace("$URL", settings.PUBLIC_URL).replace("$WORKSPACE", workspace.pk))
        return create_page(
            actor=actor, workspace=workspace, title=title, icon=icon, content=content, parent_id=parent_id
        ).pk

    start = add("start", "Getting Started", "👋")
    add("blocks", "What a page can hold", "🧱", parent_id=start)
    add("safety", "Your words are safe", "🛟", parent_id=start)
    add("scripting", "Scripting", "🔑")
