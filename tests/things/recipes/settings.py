from scrivenry.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.things.recipes"]  # noqa: F405
ROOT_URLCONF = "tests.things.recipes.urls"
