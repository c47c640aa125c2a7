from django.conf import settings
from django.db import models
from django.utils import timezone

from portal.core.translating import translated_stored


class Notice(models.Model):
    """Something told to one person, stored untranslated to be read in their language."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "notices")
    # Names the occasion, so that nobody is told twice.
    key = models.CharField(max_length=120)
    headline = models.JSONField()
    paragraphs = models.JSONField(default=list)
    path = models.CharField(max_length=200)
    created_at = models.DateTimeField(default=timezone.now)
    read_at = models.DateTimeField(null=True)
    mailed_at = models.DateTimeField(null=True)
    refused_at = models.DateTimeField(null=True)  # by the mail server, the last time
    # Where to mail it, if not to the person's present address.
    address = models.EmailField(blank=True)

    class Meta:
        ordering = ["-created_at", "-pk"]
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="told_once")]
        indexes = [
            models.Index(
                fields=["created_at"], condition=models.Q(mailed_at=None), name="notice_unmailed"
            )
        ]

    def __str__(self) -> str:
        return translated_stored(self.headline)

    @property
    def body(self) -> list[str]:
        return [translated_stored(paragraph) for paragraph in self.paragraphs]
