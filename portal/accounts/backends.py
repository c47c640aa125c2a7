from typing import Any

from django.contrib.auth.backends import BaseBackend

from portal import access

_REFERENCE_MODELS = ("_organisation", "_membership", "_facility")


class MinistryPermissions(BaseBackend):
    """Opens reference data in the admin site to the ministry's administrators.

    User accounts stay with superusers, so that nobody can raise their own rights there.
    """

    def has_perm(self, user_obj: Any, perm: str, obj: Any = None) -> bool:
        is_reference = perm.startswith("catalogue.") or perm.endswith(_REFERENCE_MODELS)
        return is_reference and self._is_keeper(user_obj)

    def has_module_perms(self, user_obj: Any, app_label: str) -> bool:
        return app_label in ("accounts", "catalogue", "plans") and self._is_keeper(user_obj)

    @staticmethod
    def _is_keeper(user: Any) -> bool:
        return user.is_active and access.keeps_reference_data(user)
