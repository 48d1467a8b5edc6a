import django_filters as filters
from django.db.models import Exists, OuterRef, QuerySet

from apps.core.api.filters import MomentFilter, StrictBooleanFilter
from apps.pages.models import Page


class PageFilter(filters.FilterSet):
    workspace_id = filters.CharFilter()
    parent_id = filters.CharFilter(method="by_parent", help_text="A page's id, or null for the top level")
    trash = StrictBooleanFilter("trashed_at", lookup_expr="isnull", exclude=True, help_text="List the trash")
    tag_id = filters.CharFilter("page_tags__tag_id")
    is_template = StrictBooleanFilter()
    title = filters.CharFilter(lookup_expr="icontains", max_length=2000, help_text="A part of the title")
    created_after = MomentFilter("created_at", lookup_expr="gt")
    created_before = MomentFilter("created_at", lookup_expr="lt")
    updated_after = MomentFilter("updated_at", lookup_expr="gt")
    updated_before = MomentFilter("updated_at", lookup_expr="lt")

    class Meta:
        model = Page
        fields = ()

    def by_parent(self, pages: QuerySet[Page], name: str, value: str) -> QuerySet[Page]:
        return pages.filter(parent=None) if value == "null" else pages.filter(parent_id=value)

    def filter_queryset(self, queryset: QuerySet[Page]) -> QuerySet[Page]:
        self.form.cleaned_data["trash"] = bool(self.form.cleaned_data["trash"])
        if self.form.cleaned_data[
            "trash"
        ]:  # Not those of a running import, which name it in place of a page.
            queryset = queryset.filter(Exists(Page.objects.filter(pk=OuterRef("trashed_with"))))
        return super().filter_queryset(queryset)
