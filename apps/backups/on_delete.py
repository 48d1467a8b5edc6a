from apps.accounts.deletion import cleanups, stored_files
from apps.accounts.models import User
from apps.backups import safety


def _copies(account: User) -> list[str]:
    count = len(safety.copies_of(account))
    return [f"{count} safety {'copy' if count == 1 else 'copies'}"] if count else []


def _delete_copies(account_ids: list[str]) -> None:
    for account_id in account_ids:
        safety.prune(account_id)


stored_files.append(_copies)
cleanups.append(_delete_copies)
