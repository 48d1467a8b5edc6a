from apps.search import index
from apps.search.engine import key_among
from apps.search.sources import Source
from apps.search.terms import Item
from apps.things.access import granted
from apps.things.kinds import AccessFacts, Thing
from apps.things.orphans import forget
from apps.trash.kinds import Restored, Trashable
from tests.things.recipes.models import Recipe

SCOPE = "z"


def recipes_of(actor):
    return Recipe.objects.filter(granted(actor, "recipe", Recipe), is_trashed=False)


def entry_of(recipe):
    return Item(SCOPE, recipe.pk, recipe.title, recipe.method, hidden=recipe.is_trashed)


def store(recipe, *, is_trashed):
    recipe.is_trashed = is_trashed
    recipe.save()
    index.put([entry_of(recipe)])


class RecipeKind(Source, Trashable):
    name = type = "recipe"
    letter = SCOPE
    shareable = True

    def access_facts(self, keys):
        found = Recipe.objects.filter(pk__in=keys)
        return {each.pk: AccessFacts([self.address(each.pk)], keeper=each.owner_id) for each in found}

    def named(self, actor, keys):
        found = recipes_of(actor).filter(pk__in=keys)
        return {each.pk: Thing(each.pk, each.title, self.address(each.pk)) for each in found}

    def lock(self, key):
        list(Recipe.objects.select_for_update().filter(pk=key))

    def scopes(self, actor, workspace_id=None):
        return [SCOPE]

    def all_scopes(self):
        return [SCOPE]

    def condition(self, actor):
        return key_among(recipes_of(actor).values("pk"))

    def items(self, scope):
        return map(entry_of, Recipe.objects.all())

    def restore(self, actor, item):
        store(Recipe.objects.get(pk=item.key), is_trashed=False)
        return Restored(item.title, item.thing)

    def purge(self, actor, item):
        Recipe.objects.filter(pk=item.key).delete()
        index.remove(SCOPE, [item.key])
        forget([item.thing])
