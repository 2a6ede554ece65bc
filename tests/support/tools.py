"""System tools that some tests need."""

import importlib
import os
import shutil

import pytest


def unavailable(reason):
    """Skip on a user's machine; fail in CI, which installs everything."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def need(tool):
    """The path of a system tool."""
    path = shutil.which(tool, path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
    return path or unavailable(f"{tool} is not installed")


def need_typst():
    try:
        importlib.import_module("typst")
    except ImportError as error:
        unavailable(f"Typst does not load: {error}")
