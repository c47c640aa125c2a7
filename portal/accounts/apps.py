from django.apps import AppConfig
from django.utils.translation import gettext_lazy


class AccountsConfig(AppConfig):
    name = "portal.accounts"
    verbose_name = gettext_lazy("Accounts")

    def ready(self) -> None:
        from allauth.account.signals import password_changed, password_reset
        from allauth.mfa.signals import authenticator_added, authenticator_used
        from django.contrib.auth.signals import user_logged_in
        from django.db.models.signals import post_save

        from portal.accounts import recovery_codes, second_factor, security_log, sessions, tokens

        security_log.listen()
        user_logged_in.connect(sessions.note_beginning)
        post_save.connect(recovery_codes.hash_once_viewed, "mfa.Authenticator")
        for signal in (authenticator_added, authenticator_used):
            signal.connect(second_factor.note_proof)
        for signal in (password_changed, password_reset):
            signal.connect(tokens.revoke_all)
