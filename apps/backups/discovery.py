"""Reads each app's `backup` module. docs/backups.md says what one may declare.

They are plain names in the module, so that an app below this one can say what it leaves out.
"""

from importlib import import_module
from types import ModuleType

from django.apps import apps
from django.utils.module_loading import module_has_submodule

from apps.backups.format import catalogue
from apps.backups.instance.parts import PARTS
from apps.backups.restoring.plan import OLD_FORMATS, RESTORERS


def declarations() -> dict[str, ModuleType]:
    """By the app's label."""
    return {
        app.label: import_module(f"{app.name}.backup")
        for app in apps.get_app_configs()
        if module_has_submodule(app.module, "backup")
    }


def discover() -> None:
    modules = declarations().values()
    catalogue.set_tables([table for module in modules for table in getattr(module, "TABLES", ())])
    for name, found in (
        ("LEFT_OUT", catalogue.LEFT_OUT),
        ("APPENDICES", catalogue.APPENDICES),
        ("OLD_FORMATS", OLD_FORMATS),
    ):
        found.clear()
        for module in modules:
            found.update(getattr(module, name, {}))
    RESTORERS[:] = [module.RESTORER for module in modules if hasattr(module, "RESTORER")]
    PARTS[:] = [module.INSTANCE for module in modules if hasattr(module, "INSTANCE")]
