from apps.accounts.deletion import cleanups
from apps.things import orphans

cleanups.append(lambda _account_ids: orphans.clear())
