"""The demo's fictional organisations and people."""

from allauth.account.models import EmailAddress
from django.utils import timezone

from portal.accounts.models import Membership, Organisation, Role, User

Kind = Organisation.Kind
MARKER = "demo.invalid"  # the domain of every fictional address


def add_organisation(kind: str, name: str, head: str) -> Organisation:
    return Organisation.objects.create(
        kind=kind,
        name=name,
        code=f"000{Organisation.objects.count() + 1:06}",
        address="1 Example Street, Tbilisi",
        head=head,
        confirmed_at=timezone.now(),
    )


def add_person(username: str, name: str, password_hash: str) -> User:
    first, last = name.split()
    user = User.objects.create(
        username=username,
        first_name=first,
        last_name=last,
        email=f"{username}@{MARKER}",
        password=password_hash,
    )
    EmailAddress.objects.create(user=user, email=user.email, verified=True, primary=True)
    return user


def seat(user: User, organisation: Organisation, post: str, *roles: Role) -> User:
    flags = dict.fromkeys(roles, True)
    Membership.objects.create(user=user, organisation=organisation, post=post, **flags)
    return user


def add_operator(username: str, name: str, company: str, password_hash: str) -> User:
    return seat(
        add_person(username, name, password_hash),
        add_organisation(Kind.OPERATOR, company, name),
        "Director",
        *(Role.PREPARE, Role.SIGN, Role.ADMINISTER),
    )


def add_cast(password_hash: str) -> dict[str, User]:
    """The users that can sign in, by username."""
    people = [
        add_operator("operator", "Nino Demoshvili", "Demo Roads and Heat LLC", password_hash),
        add_operator("rival", "Levan Sampladze", "Sample Industries JSC", password_hash),
        seat(
            add_person("consultant", "Tamar Testadze", password_hash),
            add_organisation(Kind.CONSULTANCY, "Demo Air Consulting LLC", "Tamar Testadze"),
            "Environmental engineer",
            *(Role.PREPARE, Role.SIGN, Role.ADMINISTER),
        ),
        seat(
            add_person("lab", "Ketevan Probadze", password_hash),
            add_organisation(Kind.LABORATORY, "Demo Stack Laboratory LLC", "Ketevan Probadze"),
            "Head of the laboratory",
            *(Role.PREPARE, Role.SIGN, Role.ADMINISTER),
        ),
    ]
    for username, territory, name, post in (
        ("ajara", "ajara", "Irakli Mockidze", "Head of the agency"),
        ("abkhazia", "abkhazia", "Manana Fictia", "Head of the agency"),
        ("ministry", "national", "Davit Exampleli", "Head of the ambient air division"),
    ):
        authority = Organisation.objects.get(territory=territory)
        authority.head = name
        authority.save()
        person = add_person(username, name, password_hash)
        people.append(seat(person, authority, post, Role.REVIEW, Role.SIGN, Role.ADMINISTER))
    admin = add_person("admin", "Demo Administrator", password_hash)
    admin.is_staff = admin.is_superuser = True
    admin.save()
    return {person.username: person for person in [*people, admin]}
