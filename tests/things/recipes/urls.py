from django.db import transaction
from django.urls import include, path
from rest_framework.response import Response

from apps.core.api.views import ApiViewSet, route, success
from apps.things.access import require
from apps.things.services import give
from apps.trash.models import Item
from apps.trash.services import put
from tests.things.recipes.kinds import store
from tests.things.recipes.models import Recipe


class RecipeViewSet(ApiViewSet):
    @transaction.atomic
    def create(self, request):
        store(recipe := Recipe(owner=request.user, **request.data), is_trashed=False)
        give(address := f"/recipe/{recipe.pk}", "owner", user=request.user)
        return Response({"address": address})

    @transaction.atomic
    def destroy(self, request, id):
        require(request.user, address := f"/recipe/{id}", "editor")
        store(recipe := Recipe.objects.get(pk=id), is_trashed=True)
        put(request.user, Item(type="recipe", key=id, thing=address, title=recipe.title))
        return success()


urlpatterns = [
    route("api/recipe", RecipeViewSet, post="create"),
    route("api/recipe/<id>", RecipeViewSet, delete="destroy"),
    path("", include("scrivenry.urls")),
]
