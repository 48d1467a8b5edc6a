from typing import Any

#: A kind, its value, and where it starts and ends in the source's bytes. "End" has the kind that it ends.
Token = tuple[str, Any, int, int]

BREAKS = ("SoftBreak", "HardBreak")
