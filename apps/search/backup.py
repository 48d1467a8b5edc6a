from apps.backups.restoring.restorer import Restorer
from apps.search.upkeep import sync_for

LEFT_OUT = {"search": "Derived"}


class SearchRestorer(Restorer):
    def settle(self) -> None:
        sync_for(self.actor)


RESTORER = SearchRestorer
