import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_authorities_and_cache"),
        ("catalogue", "0002_starter_data"),
        ("documents", "0001_initial"),
        ("plans", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ChainHead",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.PositiveBigIntegerField(default=0)),
                ("hash", models.CharField(blank=True, max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reference", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("name", models.CharField(max_length=200)),
                (
                    "region",
                    models.CharField(
                        choices=[
                            ("abkhazia", "Abkhazia"),
                            ("ajara", "Ajara"),
                            ("guria", "Guria"),
                            ("imereti", "Imereti"),
                            ("kakheti", "Kakheti"),
                            ("kvemo_kartli", "Kvemo Kartli"),
                            ("mtskheta_mtianeti", "Mtskheta-Mtianeti"),
                            ("racha_lechkhumi", "Racha-Lechkhumi and Kvemo Svaneti"),
                            ("samegrelo", "Samegrelo-Zemo Svaneti"),
                            ("samtskhe_javakheti", "Samtskhe-Javakheti"),
                            ("shida_kartli", "Shida Kartli"),
                            ("tbilisi", "Tbilisi"),
                        ],
                        max_length=20,
                    ),
                ),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("submitted_at", models.DateTimeField()),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("with_region", "With the republic's agency"),
                            ("with_ministry", "With the ministry"),
                            ("approved", "Approved"),
                            ("returned", "Returned"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("annulled", "Annulled"),
                            ("expired", "Expired"),
                            ("superseded", "Superseded"),
                        ],
                        max_length=13,
                    ),
                ),
                ("stage_since", models.DateTimeField()),
                ("valid_from", models.DateField(null=True)),
                ("valid_until", models.DateField(null=True)),
                ("ends_on", models.DateField(null=True)),
                (
                    "ends_as",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("with_region", "With the republic's agency"),
                            ("with_ministry", "With the ministry"),
                            ("approved", "Approved"),
                            ("returned", "Returned"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("annulled", "Annulled"),
                            ("expired", "Expired"),
                            ("superseded", "Superseded"),
                        ],
                        max_length=13,
                    ),
                ),
                ("annulment_sought", models.BooleanField(default=False)),
                ("version", models.PositiveIntegerField(default=0)),
                (
                    "assignee",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "document",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="submission",
                        to="documents.document",
                    ),
                ),
                (
                    "facility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="submissions",
                        to="plans.facility",
                    ),
                ),
                (
                    "municipality",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalogue.municipality",
                    ),
                ),
                (
                    "renews",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="renewals",
                        to="workflow.submission",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "territory",
                    models.CharField(
                        choices=[
                            ("national", "Georgia"),
                            ("ajara", "Ajara"),
                            ("abkhazia", "Abkhazia"),
                        ],
                        max_length=8,
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("submit", "Signed and submitted"),
                            ("approve", "Approved"),
                            ("return", "Returned for correction"),
                            ("reject", "Rejected"),
                            ("withdraw", "Withdrawn"),
                            ("seek-annulment", "Annulment applied for"),
                            ("annul", "Annulled"),
                            ("report-change", "Annulled by a change"),
                            ("offer-transfer", "Notice of transfer given"),
                            ("cancel-transfer", "Transfer called off"),
                            ("accept-transfer", "Transferred"),
                            ("supersede", "Superseded by a new plan"),
                        ],
                        max_length=20,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "submission",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="proposals",
                        to="workflow.submission",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Limit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(db_index=True, max_length=10)),
                ("g_s", models.FloatField()),
                ("t_year", models.FloatField()),
                ("tlvc", models.FloatField(null=True)),
                ("share", models.FloatField(null=True)),
                ("share_limit", models.FloatField()),
                (
                    "submission",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="limits",
                        to="workflow.submission",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Filing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("snapshot_json", models.TextField()),
                ("snapshot_sha256", models.CharField(max_length=64)),
                ("result_json", models.TextField()),
                ("result_sha256", models.CharField(max_length=64)),
                (
                    "submission",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="filing",
                        to="workflow.submission",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.PositiveBigIntegerField(unique=True)),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("submit", "Signed and submitted"),
                            ("approve", "Approved"),
                            ("return", "Returned for correction"),
                            ("reject", "Rejected"),
                            ("withdraw", "Withdrawn"),
                            ("seek-annulment", "Annulment applied for"),
                            ("annul", "Annulled"),
                            ("report-change", "Annulled by a change"),
                            ("offer-transfer", "Notice of transfer given"),
                            ("cancel-transfer", "Transfer called off"),
                            ("accept-transfer", "Transferred"),
                            ("supersede", "Superseded by a new plan"),
                        ],
                        max_length=20,
                    ),
                ),
                ("at", models.DateTimeField()),
                ("user_name", models.CharField(max_length=320)),
                ("reason", models.TextField(blank=True)),
                ("details_json", models.TextField()),
                ("previous_hash", models.CharField(max_length=64)),
                ("hash", models.CharField(max_length=64)),
                (
                    "letter",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="event",
                        to="documents.document",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "submission",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="workflow.submission",
                    ),
                ),
            ],
            options={
                "ordering": ["sequence"],
            },
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("section", models.CharField(max_length=20)),
                ("text", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "answers",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replies",
                        to="workflow.comment",
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "submission",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="comments",
                        to="workflow.submission",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="TransferOffer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("notice", models.TextField()),
                (
                    "new_holder",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="offers",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "submission",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="offer",
                        to="workflow.submission",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(
                fields=["stage", "stage_since"], name="workflow_su_stage_35af65_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(
                fields=["stage", "valid_until"], name="workflow_su_stage_4ef112_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(fields=["name", "id"], name="workflow_su_name_7876de_idx"),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(
                fields=["latitude", "longitude"], name="workflow_su_latitud_16fc45_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(
                condition=models.Q(("annulment_sought", True)),
                fields=["id"],
                name="annulment_sought",
            ),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=models.UniqueConstraint(
                condition=models.Q(("stage__in", ["with_region", "with_ministry"])),
                fields=("facility",),
                name="one_under_review",
            ),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("stage", "approved"),
                        ("valid_from__lte", models.F("valid_until")),
                        ("valid_from__isnull", False),
                        ("valid_until__isnull", False),
                    ),
                    models.Q(
                        models.Q(("stage", "approved"), _negated=True),
                        ("ends_on", None),
                        ("valid_from", None),
                        ("valid_until", None),
                    ),
                    _connector="OR",
                ),
                name="only_approved_plans_have_a_term",
            ),
        ),
        migrations.AddConstraint(
            model_name="proposal",
            constraint=models.UniqueConstraint(
                fields=("submission", "territory"), name="one_proposal"
            ),
        ),
        migrations.AddConstraint(
            model_name="limit",
            constraint=models.UniqueConstraint(fields=("submission", "code"), name="one_limit"),
        ),
    ]
