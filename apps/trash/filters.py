import django_filters as filters
from django.db.models import QuerySet

from apps.core.errors import Invalid
from apps.trash.kinds import trashables
from apps.trash.models import Item


class ItemFilter(filters.FilterSet):
    type = filters.CharFilter(method="by_types", help_text="One, or several with commas: page,document")
    q = filters.CharFilter("title", "icontains", help_text="Part of the title")

    class Meta:
        model = Item
        fields = ()

    def by_types(self, items: QuerySet[Item], name: str, value: str) -> QuerySet[Item]:
        types = value.split(",")
        if not trashables().keys() >= set(types):
            raise Invalid(f"type: Must be among {', '.join(sorted(trashables()))}.")
        return items.filter(type__in=types)
