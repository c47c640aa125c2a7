from django.db import migrations

from portal.core.digests import canonical_json
from portal.filings.migrations._carrying_over import carry_over

RECORDED = """facility_id laboratory_id client_id purpose source measured_on content_json
    comparisons_json credential_id submission_id signed_at signed_by_id measurement_protocol_id
    test_protocol_id withdrawn_at withdrawal_reason"""
COMPARED = ("code", "g_s", "limit_g_s", "verdict", "uncertainty_pct", "uncertain", "starred")


def enter_in_the_chain(apps, editor):
    signed = apps.get_model("monitoring", "StackTest").objects.exclude(signed_at=None)
    for test in signed.order_by("pk").iterator():
        test.comparisons_json = canonical_json(
            list(test.comparisons.order_by("pk").values_list(*COMPARED))
        )
        protocols = [test.measurement_protocol_id, test.test_protocol_id]
        carry_over(apps, "monitoring.StackTestEvent", "stack-test", test, RECORDED, protocols)


class Migration(migrations.Migration):
    dependencies = [("monitoring", "0002_events"), ("workflow", "0003_one_machine")]
    operations = [migrations.RunPython(enter_in_the_chain, migrations.RunPython.noop)]
