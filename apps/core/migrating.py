from django.db import connection
from django.db.migrations.executor import MigrationExecutor


def is_migrated() -> bool:
    """`post_migrate` is also sent after a migration to an older schema, which today's models cannot read."""
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())
