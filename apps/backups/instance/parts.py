from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class InstancePart:
    """What an app adds to the backup and restore of a whole instance: `INSTANCE` in its `backup` module."""

    #: Whether a file with this name is kept out of the archive.
    skips: Callable[[str], bool] = lambda name: False
    #: Called in a transaction, once the restored database has been migrated.
    settle: Callable[[], None] = lambda: None
    #: The last steps, by their names in the journal. Each may be run again after a kill.
    steps: Mapping[str, Callable[[], None]] = field(default_factory=dict)


PARTS: list[InstancePart] = []
