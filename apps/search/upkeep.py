from apps.accounts.models import User


def sync_for(user: User) -> None:
    """Bring the index up to date with all of this person's pages, documents and lists."""


def rebuild() -> None:
    """Bring the whole index up to date."""
