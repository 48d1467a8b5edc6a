"""The recorded releases, and how one is put back in place."""

import json
import lzma
import os
import tarfile
from datetime import datetime
from functools import cached_property
from pathlib import Path

from tests.releases.instance import Caller, Instance

FOLDER = Path(__file__).parent
DATABASE = "postgresql" if os.environ.get("DATABASE_URL") else "sqlite"


class Recording:
    """What one release wrote and replied, on the database that the tests run on."""

    def __init__(self, version):
        self.version, self.folder = version, FOLDER / version / DATABASE

    def __str__(self):
        return self.version

    @cached_property
    def openapi(self):
        return json.loads((FOLDER / self.version / "openapi.json").read_bytes())

    @cached_property
    def surface(self):
        return json.loads((FOLDER / self.version / "surface.json").read_bytes())

    @cached_property
    def facts(self):
        """Ids, credentials, and who may see each secret."""
        return json.loads((self.folder / "facts.json").read_bytes())

    @cached_property
    def replies(self):
        """By caller, and then by address."""
        return json.loads(lzma.decompress((self.folder / "replies.json.xz").read_bytes()))

    @property
    def ids(self):
        return self.facts["ids"]

    @property
    def now(self):
        """Some minutes after the release stopped."""
        return datetime.fromisoformat(self.facts["now"])

    def instance(self, directory, **options):
        return Instance(directory, self.now, **options)

    def unpack(self, directory, only=""):
        with tarfile.open(self.folder / "data.tar.xz") as archive:
            wanted = [entry for entry in archive if entry.name.startswith(only)]
            archive.extractall(directory, wanted, filter="tar")

    def load(self, instance):
        """Leaves the instance as the release left it."""
        directory = instance.data_dir.parent
        self.unpack(directory)
        if instance.postgres:
            instance.sql((directory / "database.sql").read_bytes())
        move_mounted_root(instance)

    def caller(self, instance, name):
        return Caller(instance, **self.facts["callers"][name])


def move_mounted_root(instance):
    path = str(instance.shelf.resolve()).replace("'", "''")
    instance.sql(f"UPDATE filetasks_storageroot SET path = '{path}'")


RECORDINGS = [Recording(path.parent.name) for path in sorted(FOLDER.glob("*/openapi.json"))]
