from django.db import models


class Entry(models.Model):
    """One thing that can be found. All of it derives from that thing.

    The first migration puts the database's own index on `terms`. On SQLite that rests on triggers, which a
    migration that rebuilds this table must create again.
    """

    #: A search looks only in the scopes where its reader can open anything. The first letter gives the kind.
    scope = models.CharField(max_length=64)
    key = models.TextField()
    #: In the trash.
    hidden = models.BooleanField(default=False)
    digest = models.CharField(max_length=32)
    title = models.TextField()
    terms = models.TextField()
    text = models.TextField()

    class Meta:
        verbose_name_plural = "entries"
        constraints = [models.UniqueConstraint(fields=["scope", "key"], name="one_entry_per_thing")]

    def __str__(self) -> str:
        return self.title or self.key


class Build(models.Model):
    """The format that the index was last built in."""

    format = models.PositiveIntegerField()

    def __str__(self) -> str:
        return f"Format {self.format}"
