from django.db import models


class Cause(models.TextChoices):
    """What the policy knows of a version. It is empty for one that is kept only by time or by request."""

    #: Words have begun to leave it. If they add up to a passage, it becomes a `REMOVAL`.
    WATCHED = "watched"
    #: The same, but it has no other reason to exist, and so no history lists it yet.
    PENDING = "pending"
    REMOVAL = "removal", "Before text was removed"
    CORRECTIONS = "corrections", "Before some corrections"


class KeptText(models.Model):
    """The policy's notes on a version, whose model adds `created_at`, `created_by`, `writer` and `digest`."""

    cause = models.CharField(max_length=12, default="")
    #: Some of the words that were removed, to know it by.
    excerpt = models.TextField(default="")
    #: The most that it lacks, in characters, of any version that was dropped because this one stays.
    spent = models.PositiveIntegerField(default=0)
    #: How many of thinning's ages it has been judged at.
    reviews = models.PositiveSmallIntegerField(default=0)
    #: Its characters, and those that its most alike neighbour lacks. Measured only at the limit.
    size = models.PositiveIntegerField(null=True)
    unshared = models.PositiveIntegerField(null=True)

    class Meta:
        abstract = True

    @property
    def kept_for(self) -> str:
        if self.cause == Cause.REMOVAL or self.removed_words:
            return Cause.REMOVAL.label
        return Cause.CORRECTIONS.label if self.cause == Cause.CORRECTIONS else ""

    @property
    def written_by(self) -> str:
        kind, author = self.writer.partition(":")[0], self.created_by  # type: ignore[attr-defined]
        if author is None:
            return "A visitor" if kind == "guest" else "Someone"
        return (
            f"{author.display_name}’s script"
            if kind == "key" and getattr(self, "automatic", True)
            else author.display_name
        )

    @property
    def removed_words(self) -> str:
        return self.excerpt if self.cause in (Cause.REMOVAL, Cause.WATCHED) else ""
