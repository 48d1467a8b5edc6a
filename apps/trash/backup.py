"""A file's items are never inserted as they are: a `key` could name something of another person's."""

from apps.backups.format.columns import AUTHOR, LOCAL, ME, PLAIN, Address, Mention, Value, strings
from apps.backups.format.table import Row, Table
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.core.bulk import batched
from apps.trash import mirroring
from apps.trash.kinds import trashables
from apps.trash.models import Item


class TrashRestorer(Restorer):
    """Lists what the rooms say has come back into the trash. The file adds who put it there."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.in_file: dict[tuple[str, str], Item] = {}

    def note(self, row: Row) -> None:
        plan, who = self.plan, row["trashed_by_id"]
        head, _, own_id = row["thing"].rpartition("/")
        item = Item(**row)
        item.key, item.thing = plan.new_id(item.key), f"{head}/{plan.new_id(own_id)}"
        item.trashed_by_id = self.actor.pk if who == ME else who if who in plan.colleagues else None
        self.in_file[item.type, item.key] = item

    def settle(self) -> None:
        for name, kind in trashables().items():
            expected = kind.expected_items()
            if expected is None:
                noted = (item for item in self.in_file.values() if item.type == name)
                expected = (item for item in noted if item.thing == kind.address(item.key))
            for some in batched(item for item in expected if self.plan.arrives(item.thing)):
                for item in some:
                    item.trashed_by_id = self.in_file.get((name, item.key), item).trashed_by_id
                Item.objects.filter(type=name, key__in=[item.key for item in some]).delete()
                mirroring.add(some)


def item(row: Row, plan: Plan) -> None:
    plan.restorer(TrashRestorer).note(row)
    plan.keep("trashItems", (row["type"], row["key"]))


RESTORER = TrashRestorer
# fmt: off
TABLES = [
    Table(
        "trashItems", Item,
        {
            "type": PLAIN, "key": Mention(), "thing": Address(), "title": PLAIN, "path": Value(strings),
            "contents": PLAIN, "trashed_at": PLAIN, "trashed_by_id": AUTHOR,
            "id": LOCAL, "batch": LOCAL, "purging": LOCAL,
        },
        order=("type", "key"), key=("type", "key"), finish=item,
    ),
]
# fmt: on
