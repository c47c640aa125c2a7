from django.db import migrations

from portal.filings.migrations._carrying_over import carry_over

HOLDER = "laboratory_id person_id name born_on penalty_ends_on"
OF_A_CREDENTIAL = f"{HOLDER} valid_until cancelled_on cancelled_by_id cancellation_reason"
OF_AN_APPLICATION = f"""{HOLDER} purpose credential_id state decided_on decided_by_id reason
    valid_from valid_until certificate_id"""


def enter_in_the_chain(apps, editor):
    for each in apps.get_model("credentials", "Credential").objects.order_by("pk"):
        carry_over(apps, "credentials.CredentialEvent", "credential", each, OF_A_CREDENTIAL)
    for each in apps.get_model("credentials", "Application").objects.order_by("pk"):
        carry_over(
            apps,
            "credentials.ApplicationEvent",
            "application",
            each,
            OF_AN_APPLICATION,
            [each.certificate_id],
        )


class Migration(migrations.Migration):
    dependencies = [("credentials", "0002_events"), ("workflow", "0003_one_machine")]
    operations = [migrations.RunPython(enter_in_the_chain, migrations.RunPython.noop)]
