"""The Django project and the operator's side of the portal."""

import sys
import warnings

from portal import released

sys.meta_path.insert(0, released.Finder())

# pyHanko imports a DSA type that `cryptography` has deprecated. Nothing here signs with DSA.
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")
