"""The three authorities of Art. 4.8, which an administrator may rename, and the cache's table."""

from django.core.management import call_command
from django.db import migrations
from django.utils import timezone

AUTHORITIES = {
    "national": (
        "Ministry of Environmental Protection and Agriculture of Georgia",
        "საქართველოს გარემოს დაცვისა და სოფლის მეურნეობის სამინისტრო",
    ),
    "ajara": (
        "Environmental agency of the Autonomous Republic of Ajara",
        "აჭარის ავტონომიური რესპუბლიკის გარემოს დაცვის უწყება",
    ),
    "abkhazia": (
        "Environmental agency of the Autonomous Republic of Abkhazia",
        "აფხაზეთის ავტონომიური რესპუბლიკის გარემოს დაცვის უწყება",
    ),
}


def load(apps, schema_editor):
    for territory, (name, name_ka) in AUTHORITIES.items():
        apps.get_model("accounts", "Organisation").objects.create(
            kind="authority",
            territory=territory,
            name=name,
            name_ka=name_ka,
            confirmed_at=timezone.now(),
        )
    call_command("createcachetable", database=schema_editor.connection.alias, verbosity=0)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]
    operations = [migrations.RunPython(load, migrations.RunPython.noop)]
