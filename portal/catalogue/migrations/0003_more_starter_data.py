"""More of the starter catalogue, unconfirmed. An entry that the ministry already has stays."""

from django.db import migrations
from django.utils import timezone

# These three figures are provisional safe levels of the post-Soviet list, not TLVCs.
SUBSTANCES = {
    "0410": {"name": "Methane", "name_ka": "მეთანი", "tlvc_single": 50},
    "2732": {"name": "Kerosene", "name_ka": "ნავთი", "tlvc_single": 1.2},
    "2752": {"name": "White spirit", "name_ka": "უაიტ-სპირიტი", "tlvc_single": 1},
}
GROUPS = {
    "6013": {"members": "1071 1401"},
    "6017": {"members": "0110 0143"},
    "6018": {"members": "0110 0330"},
    "6019": {"members": "0110 0203"},
}


def load(apps, schema_editor):
    for name, entries in (("Substance", SUBSTANCES), ("SummationGroup", GROUPS)):
        rows = apps.get_model("catalogue", name).objects
        history = apps.get_model("catalogue", f"Historical{name}").objects
        for code, values in entries.items():
            if rows.get_or_create(code=code, defaults=values)[1]:
                history.create(code=code, **values, history_type="+", history_date=timezone.now())


class Migration(migrations.Migration):
    dependencies = [("catalogue", "0002_starter_data")]
    operations = [migrations.RunPython(load, migrations.RunPython.noop)]
