"""The templates that come with Scrivenry. Each one's text is the Markdown file beside this one."""

from functools import cache
from importlib.resources import files
from typing import Any

from apps.richtext.markdown import from_markdown

CATALOGUE = (
    ("meeting-notes", "Meeting notes", "🗓️", "An agenda, decisions, and who does what next."),
    ("project-brief", "Project brief", "🎯", "The problem, the plan and the milestones on one page."),
    ("decision-record", "Decision record", "⚖️", "What was decided, why, and what was turned down."),
    ("weekly-review", "Weekly review", "🌿", "Look back on one week and choose the next one's work."),
    ("reading-notes", "Reading notes", "📚", "A book or paper in your own words."),
    ("how-to", "How-to guide", "🧭", "Steps that someone else can follow without you."),
)


@cache
def builtin_templates() -> list[dict[str, Any]]:
    return [
        {
            "id": slug,
            "name": name,
            "icon": icon,
            "description": description,
            "content": from_markdown((files(__name__) / f"{slug}.md").read_text(encoding="utf-8")),
        }
        for slug, name, icon, description in CATALOGUE
    ]
