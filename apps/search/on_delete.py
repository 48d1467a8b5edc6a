from apps.accounts.deletion import cleanups
from apps.search.upkeep import clear_orphans

cleanups.append(lambda _account_ids: clear_orphans())
