from typing import Any

from rest_framework import serializers


class VersionSerializer(serializers.Serializer[Any]):
    version = serializers.CharField(help_text="The plan's version that this change starts from.")
