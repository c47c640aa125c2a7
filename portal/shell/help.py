"""The help that each page offers, chosen by its address."""

import re
from typing import NamedTuple

from calculations.messages import gettext_noop as _


class Topic(NamedTuple):
    paths: str  # a pattern for the start of an address, with N for a number
    title: str
    paragraphs: tuple[str, ...]


_KEYS = _(
    "In a table the arrows and Enter move between cells, and F2 edits one. Shift with the arrows "
    "marks cells, Ctrl+D fills down, Ctrl+Z undoes and Ctrl+Y redoes."
)
_SHARES = _(
    "A share compares the concentration in the worst wind, background included, with the limit "
    "concentration (TLVC). A plan complies if no share passes 1, or 0.8 in a resort, at any "
    "sensitive place or on the line 500 m outside the site."
)
_SUBSTANCES = _(
    "Type a substance by its code, its formula, or its name in Georgian, English or Russian. "
    "Give its highest rate at full load, before any device."
)
_METRES = _("Local x and y are metres east and north of the position that you gave the facility.")

TOPICS = (
    Topic(
        "plans/N/(works|enterprise|narrative|municipality)",
        _("The enterprise"),
        (
            _(
                "Choose a point near the middle of the site as its position. Click it on the map, "
                "or type its coordinates and say which system they are in."
            ),
            _("A yellow field is a suggestion. It becomes yours when you save, so check it."),
            _KEYS,
        ),
    ),
    Topic(
        "plans/N/(area|climate|background|drawings)",
        _("The area"),
        (
            _(
                "Take the climate from the nearest weather station, or from the building "
                "climatology norms. The eight winds must add up to 100 per cent."
            ),
            _(
                "The background is what the air already holds. Give the National Environmental "
                "Agency's figures if you have them. Otherwise the settlement's population sets it."
            ),
            _("A yellow field is a suggestion. It becomes yours when you save, so check it."),
        ),
    ),
    Topic(
        "plans/N/(stacks|layout|releases|import-map)",
        _("Stacks and what they emit"),
        (
            _SUBSTANCES,
            _METRES,
            _(
                "Leave a number empty, and the portal gives the next one. If you change a number, "
                "the other tables follow it."
            ),
            _KEYS,
        ),
    ),
    Topic(
        "(plans/N/workings|methods)",
        _("Calculated rates"),
        (
            _(
                "Where a rate has not been measured, a method can give it from the fuel, the "
                "material or the equipment. The document prints its working."
            ),
        ),
    ),
    Topic(
        "(plans/N/odour|odour-standards)",
        _("Odour"),
        (_("The odour assessment is advice. It is not Georgian law, and decides no plan."),),
    ),
    Topic(
        "(plans/N|facilities)/import",
        _("Import sources"),
        (
            _(
                "Give the file as you have it. Before anything changes, you see how each column "
                "and unit was read, and can correct it."
            ),
        ),
    ),
    Topic(
        "plans/N/(sign|submit|preview)",
        _("Check and sign"),
        (
            _(
                "Read the preview first. Your password signs a frozen copy, which goes to the "
                "authority. Later edits to the draft do not change it."
            ),
        ),
    ),
    Topic(
        "(plans|facilities/(new|first|N/drawings))",
        _("Preparing a plan"),
        (
            _(
                "Describe the facility, calculate, then sign. You can stop at any point and come "
                "back. Nobody outside your organisation and its firms sees a draft."
            ),
            _("An error stops you from signing. A warning does not, but the reviewer sees it."),
        ),
    ),
    Topic(
        "runs/N/cuts",
        _("Ways to comply"),
        (
            _(
                "Choose a margin, find the ways, and apply one. Only the draft changes, and it is "
                "calculated again. To mix the ways, use “Try a change” beside the results' map."
            ),
        ),
    ),
    Topic(
        "(runs/|submissions/N/(result|recalculation)|cumulative)",
        _("Results"),
        (_SHARES, _("Click the map to see a point's worst wind, and each source's part in it.")),
    ),
    Topic(
        "(submissions|queue)",
        _("Review and approval"),
        (
            _(
                "The ministry approves a plan for five years. In Ajara and Abkhazia the republic's "
                "agency approves it first. Either may return it with comments, or reject it."
            ),
            _(
                "A change of capacity, fuel, sources or devices annuls a plan in force. Report it "
                "on the plan's submission."
            ),
            _SHARES,
        ),
    ),
    Topic(
        "(reports|facilities/N/reports|register/emissions)",
        _("Annual reports"),
        (
            _(
                "Each operator reports the past year's tonnes by 15 February, and the authority "
                "decides by 15 March. Approved tonnes are public, beside those that were permitted."
            ),
        ),
    ),
    Topic(
        "(stack-tests|facilities/N/monitoring)",
        _("Stack tests"),
        (
            _(
                "A commissioned laboratory enters its readings and signs them. The portal works "
                "out the rates, and compares them with the limits in force on that day."
            ),
        ),
    ),
    Topic(
        "(solvent-reports|facilities/N/solvents)",
        _("Solvent balance"),
        (
            _(
                "A solvent balance shows what escaped: all that was used, less what is "
                "accounted for."
            ),
        ),
    ),
    Topic(
        "(paper-permits|claims)",
        _("Paper permits"),
        (
            _(
                "An authority records the permits that it granted on paper. The operator then "
                "claims its facility, and the authority confirms the claim."
            ),
        ),
    ),
    Topic(
        "(credentials|applications)",
        _("Credentials"),
        (
            _(
                "This register lists the laboratories and odour judges whose measurements count. "
                "Apply here, and the ministry decides."
            ),
        ),
    ),
    Topic(
        "(register|verify)",
        _("Register of plans"),
        (
            _(
                "The register shows who may emit, what, and until when. Search by a plant, a town "
                "or an operator. To check a document, give its number or upload its PDF."
            ),
            _SHARES,
        ),
    ),
    Topic(
        "dashboard",
        _("Dashboard"),
        (_("Each figure opens the list that it counts. A decision shows at once."),),
    ),
    Topic(
        "(account|organisations|invitations|notices)",
        _("Your account and organisation"),
        (
            _(
                "Each person has an account of their own. An organisation's administrator invites "
                "colleagues, and says who prepares and who signs."
            ),
            _("You can prepare plans at once, and submit once an authority has confirmed you."),
        ),
    ),
    Topic(
        "",
        _("About this portal"),
        (
            _(
                "Every plant that emits into the air needs an approved plan of emission limits. "
                "Operators prepare and sign it here, and the public register shows it."
            ),
            _("You can prepare plans at once, and submit once an authority has confirmed you."),
        ),
    ),
)


def help_for(path: str) -> Topic:
    plain = re.sub("[0-9]+", "N", path.removeprefix("/"))
    return next(topic for topic in TOPICS if re.match(topic.paths, plain))
