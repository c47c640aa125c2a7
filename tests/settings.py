"""The settings with throw-away state. `TLVE_DATABASE_URL` moves the tests to PostgreSQL."""

import atexit
import os
import shutil
import tempfile

os.environ["TLVE_DATA_DIR"] = tempfile.mkdtemp(prefix="tlve-tests-")
atexit.register(shutil.rmtree, os.environ["TLVE_DATA_DIR"], ignore_errors=True)

from portal.settings import *  # noqa: E402, F403
from portal.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # else each test's client would scan every static file

# Tests in this process run their jobs themselves. Those that start `tlve serve` use a real broker.
CELERY_BROKER_URL = f"redis+socket://{os.environ['TLVE_DATA_DIR']}/no-broker"

if DATABASES["default"]["ENGINE"].endswith("postgresql"):
    DATABASES["default"]["TEST"] = {"NAME": f"tlve_test_{os.getpid()}"}
