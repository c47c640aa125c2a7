"""What repair depots emit, unconfirmed. An entry that the ministry already has stays."""

from django.db import migrations
from django.utils import timezone

FIELDS = ("name", "name_ka", "tlvc_single", "tlvc_daily", "hazard_class", "particulate")
# Those with no hazard class are provisional safe levels of the post-Soviet list, not TLVCs.
SUBSTANCES = {
    "0516": ("Isoprene (2-methylbutadiene)", "იზოპრენი (2-მეთილბუტადიენი)", 0.5, None, 3, False),
    "2735": ("Mineral oil", "მინერალური ზეთი", 0.05, None, None, False),
    "2903": ("Shale ash", "ფიქლის ნაცარი", 0.3, 0.1, 3, True),
    "2930": ("Abrasive dust", "აბრაზიული მტვერი", 0.04, None, None, True),
    "2936": ("Wood dust", "ხის მტვერი", 0.5, None, None, True),
    "2978": ("Rubber dust", "რეზინის მტვერი", 0.1, None, None, True),
}


def load(apps, schema_editor):
    rows = apps.get_model("catalogue", "Substance").objects
    history = apps.get_model("catalogue", "HistoricalSubstance").objects
    for code, row in SUBSTANCES.items():
        values = dict(zip(FIELDS, row, strict=True))
        if rows.get_or_create(code=code, defaults=values)[1]:
            history.create(code=code, **values, history_type="+", history_date=timezone.now())


class Migration(migrations.Migration):
    dependencies = [("catalogue", "0003_more_starter_data")]
    operations = [migrations.RunPython(load, migrations.RunPython.noop)]
