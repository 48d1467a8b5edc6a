from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from apps.trash.models import Item


@dataclass
class Report:
    """What an import did with each file."""

    success: bool = False
    documents: list[dict[str, str]] = field(default_factory=list)
    errors: list[dict[str, str]] = field(default_factory=list)
    skipped_files: list[dict[str, str]] = field(default_factory=list)
    warnings: list[dict[str, str]] = field(default_factory=list)
    #: What a replace import put in the trash.
    replaced: Item | None = None

    def fail(self, file: str, error: str) -> None:
        self.errors.append({"file": file, "error": error})

    def skip(self, file: str, reason: str) -> None:
        self.skipped_files.append({"file": file, "reason": reason})

    def warn(self, file: str, warning: str) -> None:
        self.warnings.append({"file": file, "warning": warning})

    def as_json(self) -> dict[str, Any]:
        actions = Counter(document["action"] for document in self.documents)
        counts = {
            "created": actions["created"],
            "updated": actions["updated"],
            "skipped": len(self.skipped_files),
            "failed": len(self.errors),
        }
        shown = {name: value for name, value in vars(self).items() if name != "replaced"}
        return {**shown, "summary": {**counts, "total_files": sum(counts.values())}}
