"""Public test data, which is not part of the project. Tests that ask for it are skipped without it."""

import io
import os
from pathlib import Path
from zipfile import ZipFile

import pytest


def corpus(name):
    """The path of one file in the directory that SCRIVENRY_TEST_CORPORA names."""
    directory = os.environ.get("SCRIVENRY_TEST_CORPORA")
    if not directory:
        pytest.skip("SCRIVENRY_TEST_CORPORA is not set")
    return Path(directory) / name


def markdown_files(archive):
    """The name and bytes of each Markdown file in a zip, and in the zips inside it."""
    with ZipFile(archive) as opened:
        for name in opened.namelist():
            if name.endswith(".zip"):
                yield from markdown_files(io.BytesIO(opened.read(name)))
            elif name.endswith((".md", ".markdown")):
                yield name, opened.read(name)
