from django.apps import AppConfig


class MonitoringConfig(AppConfig):
    name = "approvals.monitoring"

    def ready(self) -> None:
        from approvals.monitoring import actions, rendering
        from portal.documents import renderers

        renderers.register(actions.MEASUREMENT_PROTOCOL, rendering.render_measurement_protocol)
        renderers.register(actions.TEST_PROTOCOL, rendering.render_test_protocol)
