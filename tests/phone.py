"""An authenticator app."""

import base64
import time

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP


def code_of(secret, steps_ahead=0):
    """RFC 6238, by another library than the portal's."""
    phone = TOTP(base64.b32decode(secret), 6, SHA1(), 30)
    return phone.generate(time.time() + 30 * steps_ahead).decode()
