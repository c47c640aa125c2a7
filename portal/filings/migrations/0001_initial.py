from django.db import migrations, models


class Migration(migrations.Migration):
    """The chain's head passes to this app. Its table and its row stay as they are."""

    initial = True
    dependencies = [("workflow", "0002_name_search")]
    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.CreateModel(
                    name="ChainHead",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        ("sequence", models.PositiveBigIntegerField(default=0)),
                        ("hash", models.CharField(blank=True, max_length=64)),
                    ],
                    options={"db_table": "workflow_chainhead"},
                )
            ]
        )
    ]
