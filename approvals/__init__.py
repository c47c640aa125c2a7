"""The regulators' side of the portal."""

import portal  # noqa: F401  (it keeps this package's released import paths working too)
