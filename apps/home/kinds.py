from apps.things.kinds import Kind


class MarkedApart(Kind):
    """For a kind whose marks have tables of their own in released backups. Their rows name a key."""

    favorites_table: str
    views_table: str
