from django.apps import AppConfig


class CredentialsConfig(AppConfig):
    name = "portal.credentials"

    def ready(self) -> None:
        from portal.credentials.kinds import APPLICATIONS, CREDENTIALS
        from portal.filings.machine import register

        register(APPLICATIONS)
        register(CREDENTIALS)
