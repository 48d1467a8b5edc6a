from collections import Counter

MADE = ("pages", "lists", "rows", "attachments", "tags", "links")
NOTED = ("failed", "skipped", "warnings", "brokenLinks")
MOST_NOTES = 1000


class Report:
    """The counts are true. Of each kind of note, only the first are kept."""

    def __init__(self) -> None:
        self.counts = Counter(dict.fromkeys((*MADE, *NOTED), 0))
        self.notes: dict[str, list[dict[str, str]]] = {kind: [] for kind in NOTED}

    def note(self, kind: str, file: str, message: str) -> None:
        self.counts[kind] += 1
        if self.counts[kind] <= MOST_NOTES:
            self.notes[kind].append({"file": file[-500:], "message": message[:500]})

    def fail(self, file: str, message: str) -> None:
        self.note("failed", file, message)

    def warn(self, file: str, message: str) -> None:
        self.note("warnings", file, message)
