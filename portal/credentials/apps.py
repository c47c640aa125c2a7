from django.apps import AppConfig


class CredentialsConfig(AppConfig):
    name = "portal.credentials"

    def ready(self) -> None:
        from portal.credentials.certificates import render_certificate
        from portal.credentials.keeping import CERTIFICATE
        from portal.documents import renderers

        renderers.register(CERTIFICATE, render_certificate)
