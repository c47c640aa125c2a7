"""Passwords that anybody who knows this portal would try first."""

import re
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext

_WORDS = (
    *("tlve", "portal", "emission", "ministry", "environment", "georgia", "sakartvelo", "password"),
    *("პორტალი", "გაფრქვევა", "სამინისტრო", "გარემო", "საქართველო", "პაროლი"),
)
_FEWEST_OTHER_CHARACTERS = 8


class ContextWordsValidator:
    def validate(self, password: str, user: Any = None) -> None:
        words = (urlsplit(settings.SITE_URL).hostname or "tlve", *_WORDS)
        rest, found = re.subn("|".join(map(re.escape, words)), "", password, flags=re.IGNORECASE)
        if found and len(rest) < _FEWEST_OTHER_CHARACTERS:
            raise ValidationError(self.get_help_text(), code="password_from_context")

    def get_help_text(self) -> str:
        return gettext("Your password cannot be mostly the name of this portal or of its subject.")
