from pathlib import PurePosixPath

from django.core.files import File

from apps.accounts.models import User
from apps.attachments.services import store
from apps.documents.models import Asset
from apps.projects.access import require_editor
from apps.projects.models import Version
from apps.projects.services import writing

FOLDER = "attachments"
#: In bytes. PostgreSQL cannot index much more.
LONGEST_PATH = 2000


def add_asset(*, actor: User, version: Version, file: File) -> Asset:
    require_editor(actor, version.project)
    attachment = store(actor=actor, file=file)
    name = PurePosixPath(attachment.filename)
    with writing(actor, version):
        similar = Asset.objects.filter(tree=version.tree_id, path__startswith=f"{FOLDER}/{name.stem}")
        taken, path, number = set(similar.values_list("path", flat=True)), f"{FOLDER}/{name}", 1
        while path in taken:
            path = f"{FOLDER}/{name.stem}-{(number := number + 1)}{name.suffix}"
        attachment.save(force_insert=True)
        return Asset.objects.create(tree_id=version.tree_id, path=path, attachment=attachment)


def follow_folder(tree_id: int, old_path: str, new_path: str) -> None:
    """Assets go with their folder, so that relative links keep working. One whose new path is taken stays."""
    assets = list(Asset.objects.filter(tree=tree_id))
    taken, moved = {asset.path for asset in assets}, []
    for asset in assets:
        path = new_path + asset.path[len(old_path) :]
        if asset.path.startswith(f"{old_path}/") and path not in taken and len(path.encode()) <= LONGEST_PATH:
            asset.path = path
            moved.append(asset)
    Asset.objects.bulk_update(moved, ["path"], batch_size=200)
