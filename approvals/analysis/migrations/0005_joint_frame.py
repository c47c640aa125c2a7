from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("analysis", "0004_burdens")]

    operations = [
        migrations.AddField(model_name="jointrun", name="frame", field=models.JSONField(null=True)),
    ]
