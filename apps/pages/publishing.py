"""What a page's public link shows, and who may make one."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.core.errors import NotFound
from apps.core.lookup import find
from apps.core.roles import Role, allows
from apps.links.kinds import Linkable, Visit
from apps.links.models import Link
from apps.pages.access import access_page, facts_on, in_restricted
from apps.pages.models import Page
from apps.pages.services import attaching, live, sharing
from apps.pages.services.revisions import lock_page
from apps.richtext.to_html import to_html
from apps.things.access import role_given
from apps.workspaces.access import role_if_member


class PageLinks(Linkable):
    link_can_edit = True
    link_known_to = Role.VIEWER
    link_stopped_by = Role.EDITOR
    own_link_table = "publicShares"

    def may_publish(self, actor: User, key: str) -> bool:
        """A workspace's editors may, but not on a restricted page. Otherwise it takes an owner."""
        page = access_page(actor, key)
        facts = facts_on(page)
        is_editor = allows(role_if_member(actor, page.workspace_id), Role.EDITOR)
        return (is_editor and not in_restricted(facts)) or role_given(actor, facts) == Role.OWNER

    def lock_link(self, key: str) -> None:
        """A save holds this lock while it asks whether the page has a link."""
        lock_page(Page(pk=key))

    def link_changed(self, key: str) -> None:
        live.page_changed(Page.objects.defer("content").get(pk=key), "share")

    def link_titles(self, keys: list[str]) -> dict[str, str]:
        return dict(Page.objects.filter(pk__in=keys).values_list("pk", "title"))

    def link_summary(self, key: str) -> str:
        return "Visitors see this page and its attachments, but not its subpages, tags or properties."

    def published(self, link: Link) -> Page | None:
        return Page.objects.filter(pk=link.key, trashed_at=None).first()

    def visitor_screen(self, request: HttpRequest, visit: Visit) -> HttpResponse:
        link, page = visit.link, visit.subject
        content = sharing.public_content(link, page)
        context = {
            "share": link,
            "page": page,
            "cover": sharing.public_cover(link, page),
            "html": mark_safe(to_html(content, page_url=None)),
            "editor_data": {
                "url": f"/api/public/{link.token}",
                "revision": page.revision,
                "title": page.title,
                "content": content,
            },
        }
        return render(request, "pages/share.html", context)

    def visitor_attachment(self, visit: Visit, attachment_id: str) -> Attachment:
        """One that the page both holds and shows now. Writing its address into the text is not enough."""
        if attachment_id not in attaching.shown_to_visitors(visit.subject):
            raise NotFound("Attachment not found")
        return find(attaching.attachments_of(visit.subject), attachment_id, "Attachment")
