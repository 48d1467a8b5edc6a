"""The real settings, with a throwaway data directory. DATABASE_URL and REDIS_URL choose the mode."""

import atexit
import os
import secrets
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("SCRIVENRY_") and "_TEST_" not in name]:
    del os.environ[name]
for name in ("EMAIL_URL", "DEBUG", "PORT"):
    os.environ.pop(name, None)
os.environ["SCRIVENRY_DATA_DIR"] = tempfile.mkdtemp(prefix="scrivenry-test-")
os.environ["SCRIVENRY_RATE_LIMITS"] = "off"
os.environ["SCRIVENRY_REDIS_PREFIX"] = f"test-{secrets.token_hex(6)}"
atexit.register(shutil.rmtree, os.environ["SCRIVENRY_DATA_DIR"], ignore_errors=True)

from scrivenry.settings import *  # noqa: E402, F403
from scrivenry.settings import DATA_DIR, DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:  # A file, so that threads meet real locks.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
CELERY_TASK_ALWAYS_EAGER = CELERY_TASK_EAGER_PROPAGATES = True
WHITENOISE_AUTOREFRESH = True  # Else every test client would list all static files.
