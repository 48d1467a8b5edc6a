from django.apps import AppConfig


class RecipesConfig(AppConfig):
    name = "tests.things.recipes"

    def ready(self):
        from apps.things.kinds import register
        from tests.things.recipes.kinds import RecipeKind

        register(RecipeKind())
