import re
from typing import Any

from django.contrib.auth.backends import BaseBackend

from portal.accounts import access

_REFERENCE_DATA = re.compile(
    r"catalogue\..*|accounts\.(view_user|.*_organisation|view_membership)|plans\..*_facility"
)


class MinistryPermissions(BaseBackend):
    """Opens reference data in the admin site to the ministry's administrators.

    They only read users and seats, so that nobody can give themselves another's signature.
    """

    def has_perm(self, user_obj: Any, perm: str, obj: Any = None) -> bool:
        return bool(_REFERENCE_DATA.fullmatch(perm)) and self._is_keeper(user_obj)

    def has_module_perms(self, user_obj: Any, app_label: str) -> bool:
        return app_label in ("accounts", "catalogue", "plans") and self._is_keeper(user_obj)

    @staticmethod
    def _is_keeper(user: Any) -> bool:
        return user.is_active and access.keeps_reference_data(user)
