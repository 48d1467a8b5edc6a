"""What a page's public link shows, and who may make one."""

from django.http import HttpRequest, HttpResponse

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.attachments.references import referenced_ids
from apps.core.bulk import in_batches
from apps.core.errors import NotFound
from apps.core.ids import is_ulid
from apps.core.roles import Role, allows
from apps.core.templatetags.ui import counted
from apps.core.trees import subtree_ids
from apps.links.access import link_to
from apps.links.kinds import Linkable, Visit
from apps.links.models import Link
from apps.lists.publishing import views_in_public
from apps.pages.access import access_page, facts_on, in_restricted, refuse_row_page
from apps.pages.models import Page, PageAttachment
from apps.pages.publishing import screens
from apps.pages.publishing.site import Site, is_in_a_site
from apps.pages.services import live
from apps.pages.services.revisions import lock_page
from apps.richtext.anchors import MOST_EMBEDS
from apps.richtext.document import walk
from apps.richtext.links import view_ids
from apps.richtext.privacy import without_private
from apps.things.access import role_given
from apps.workspaces.access import role_if_member


class PageLinks(Linkable):
    link_can_edit = link_can_be_site = True
    link_known_to = Role.VIEWER
    link_stopped_by = Role.EDITOR
    own_link_table = "publicShares"

    def may_publish(self, actor: User, key: str) -> bool:
        """A workspace's editors may, but not on a restricted page. Otherwise it takes an owner."""
        page = access_page(actor, key)
        refuse_row_page(page, "has no public link of its own. Share a view of the list")
        facts = facts_on(page)
        is_editor = allows(role_if_member(actor, page.home_id), Role.EDITOR)
        return (is_editor and not in_restricted(facts)) or role_given(actor, facts) == Role.OWNER

    def lock_link(self, key: str) -> None:
        """A save holds this lock while it asks whether the page has a link."""
        lock_page(Page(pk=key))

    def link_changed(self, key: str) -> None:
        live.page_changed(Page.objects.defer("content").get(pk=key), "share")

    def link_titles(self, keys: list[str]) -> dict[str, str]:
        return dict(Page.objects.filter(pk__in=keys).values_list("pk", "title"))

    def link_summary(self, key: str) -> str:
        return (
            "Visitors see the text and its attachments, but no private notes, comments, tags or properties."
        )

    def link_details(self, actor: User, key: str) -> list[str]:
        """Of the lists' views in the page, and in the subpages that its link includes."""
        link = link_to(self.address(key)) or Link(created_by=actor)
        site = Site(link, Page.objects.defer("content").get(pk=key))
        views: dict[tuple[str, str], None] = {}
        showing = Page.objects.filter(pk__in=subtree_ids(site.top), content__contains="listView")
        ids = list(showing.values_list("pk", flat=True)) if link.include_subpages else [key]
        for page in in_batches(site.pages(ids), 5):
            nodes = walk(without_private(page.content))
            views |= {view_ids(node): None for node in nodes if node["type"] == "listView"}
        sentences = views_in_public(list(views)[:MOST_EMBEDS], actor, link.created_by)
        if (further := len(views) - MOST_EMBEDS) > 0:
            sentences.append(f"Not listed here: {counted(further, 'more view')}.")
        return sentences

    def is_behind_another_link(self, key: str) -> bool:
        return is_in_a_site(Page.objects.only("path").get(pk=key))

    def link_limits(self, visit: Visit) -> object:
        return set(Site(visit.link, visit.subject).entries)

    def published(self, link: Link) -> Page | None:
        return Page.objects.filter(pk=link.key, trashed_at=None, row_list=None).first()

    def visitor_screen(self, request: HttpRequest, visit: Visit) -> HttpResponse:
        site = Site(visit.link, visit.subject)
        if site.link.include_subpages and visit.part is None and "q" in request.GET:
            return screens.search_screen(request, site, request.GET["q"])
        return screens.page_screen(request, site, site.page(visit.part))

    def visitor_attachment(self, visit: Visit, attachment_id: str) -> Attachment:
        """One that a page both holds and shows now. Writing its address into the text is not enough."""
        site = Site(visit.link, visit.subject)
        held = PageAttachment.objects.filter(attachment=attachment_id) if is_ulid(attachment_id) else ()
        for page in in_batches(site.pages([each.page_id for each in held]), 5):
            if attachment_id in referenced_ids(without_private(page.content), page.cover):
                return Attachment.objects.get(pk=attachment_id)
        raise NotFound("Attachment not found")
