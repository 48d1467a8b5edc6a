"""Makes and reads trees of files."""

import hashlib
import os
from pathlib import Path


def fill(top, files):
    """A name that ends in a slash is a directory."""
    for name, content in files.items():
        path = Path(top, name)
        (path if name.endswith("/") else path.parent).mkdir(parents=True, exist_ok=True)
        if not name.endswith("/"):
            path.write_bytes(content.encode() if isinstance(content, str) else content)


def contents(top, read=Path.read_text):
    """What `fill` would take to make it. A link is given as its target."""
    found = {}
    for parent, directories, files in os.walk(top):
        for path in (Path(parent, name) for name in directories + files):
            name = str(path.relative_to(top))
            if path.is_symlink():
                found[name] = path.readlink()
            elif path.is_file():
                found[name] = read(path)
            elif path.is_dir() and not any(path.iterdir()):
                found[f"{name}/"] = ""
    return found


def checksum(path):
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha1").hexdigest()
