from django.apps import AppConfig
from django.utils.translation import gettext_lazy


class AccountsConfig(AppConfig):
    name = "portal.accounts"
    verbose_name = gettext_lazy("Accounts")

    def ready(self) -> None:
        from allauth.account.signals import password_changed, password_reset
        from allauth.mfa.signals import authenticator_added, authenticator_used

        from portal.accounts import second_factor, security_log, tokens

        security_log.listen()
        for signal in (authenticator_added, authenticator_used):
            signal.connect(second_factor.note_proof)
        for signal in (password_changed, password_reset):
            signal.connect(tokens.revoke_all)
