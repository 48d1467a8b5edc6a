from apps.backups.format.table import Table
from apps.things.backup import kept_by
from tests.things.recipes.models import Recipe

TABLES = [Table("recipes", Recipe, address="/recipe/", within=lambda scope: kept_by(scope, "recipe", Recipe))]
