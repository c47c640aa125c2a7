from collections.abc import Sequence

from django.conf import settings
from django.core.mail import EmailMessage


def send_mail(
    address: str, subject: str, paragraphs: Sequence[str], path: str, message_id: str = ""
) -> None:
    """A plain-text mail that ends with a link into the portal."""
    EmailMessage(
        subject=" ".join(subject.split()),  # a line break in a name must not start a header
        body="\n\n".join([subject, *paragraphs, settings.SITE_URL + path]) + "\n",
        to=[address],
        headers={"Message-ID": message_id} if message_id else None,
    ).send()
