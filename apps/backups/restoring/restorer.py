from apps.backups.restoring.plan import Plan


class Restorer:
    """An app's share in one restore, beyond its tables: `RESTORER` in its `backup` module.

    It is made when the file's rows are in `plan.index`, before any gets a new id or is finished. Each method
    is called for all apps, in the order of `INSTALLED_APPS`, before the next is for any.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan, self.actor = plan, plan.actor
        #: Until the swap its rows are those that go, and in `settle` those that came.
        self.scope = plan.scope

    def prepare(self) -> None:
        """The file is accepted, and nothing is locked yet. Slow work goes here."""

    def lock(self) -> None:
        """Lock what the swap rests on but does not replace. It comes before the tables' own locks."""

    def before_swap(self) -> None:
        """In the transaction, while the old rows are still there."""

    def midway(self) -> None:
        """The old rows have gone, and the file's are not yet in."""

    def after_swap(self) -> None:
        """The file's rows are in. Add those that no file holds, such as memberships."""

    def settle(self) -> None:
        """Every app's rows are in. Derive, index and announce."""
