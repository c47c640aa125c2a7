from django.db import migrations, models


class Migration(migrations.Migration):
    """No row changes: the chain's head passes to `filings`, and the table lists the actions."""

    dependencies = [("filings", "0001_initial"), ("workflow", "0002_name_search")]
    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.DeleteModel("ChainHead"),
                migrations.AlterField("event", "action", models.CharField(max_length=20)),
                migrations.AlterField("proposal", "action", models.CharField(max_length=20)),
            ]
        )
    ]
