"""Import paths of earlier releases, which keep working for outside programs and migrations.

When something public moves, add a row here. The project's own code uses the new place.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# Old module: the same module under its present name.
MOVED_MODULES = {
    **{
        f"portal.{name}": f"portal.core.{name}"
        for name in (
            *("append_only", "clock", "digests", "figures", "installation", "jobs"),
            *("production", "refusals", "translating", "upgrading"),
        )
    },
    **{
        f"portal.web.{name}": f"portal.shell.{name}"
        for name in ("admin_site", "api_reference", "apps", "context", "health", "metrics")
    },
    "portal.web.prepared": "portal.documents.prepared",
    "portal.odour.report": "portal.plans.odour.report",
    "portal.odour.standards": "portal.plans.odour.standards",
    "portal.odour.wording": "portal.plans.odour.wording",
    "portal.plans.checks.odour": "portal.odour.checks",
    "portal.plans.views.odour": "portal.odour.section",
    "portal.credentials.finding": "portal.credentials.lookups",
    "approvals.monitoring.finding": "approvals.monitoring.lookups",
}

# Old module, which may be gone: {present module: the names that went there}. `old=new` was renamed.
MOVED_NAMES: dict[str, dict[str, str]] = {
    "portal.access": {
        "portal.accounts.access": """Kind require seat_in seats organisations_of
            operators_to_file_for territories_of is_regulator require_regulator authority_seat
            may_confirm_organisations keeps_reference_data signs_for_ministry laboratory_ids""",
        "portal.plans.access": """held_or_commissioned plans_of may_prepare operator_signatory
            may_commission overseeing_seat overseen known_to uploads_of laboratory_commissions""",
        "portal.credentials.access": """register_keeper keeper_seat laboratories_to_apply_for
            acts_for_holder credentials_of applications_of""",
        "portal.odour.actions": "standard_setter",
        "approvals.monitoring.lookups": "stack_tests_seen_by",
    },
    "portal.credentials.api": {"portal.credentials.released": "cancel=cancel_route"},
    "portal.credentials.applying": {"portal.credentials.released": "close tell_holder withdraw"},
    "portal.credentials.keeping": {
        "portal.credentials.access": "designable",
        "portal.credentials.certificates": "CERTIFICATE KEEPER_BOX",
        "portal.credentials.released": "cancel enter_cancellation enter_grant grant refuse",
    },
    "portal.credentials.lookups": {"portal.credentials.released": "certificate_of"},
    "portal.credentials.tasks": {"portal.notices.reminders": "REMINDER_DAYS"},
    "portal.credentials.views": {
        "portal.credentials.released": """cancel=cancel_page certificate=certificate_page
            grant=grant_page refuse=refuse_page withdraw=withdraw_page"""
    },
    "portal.credentials.periods": {"portal.core.clock": "DAY anniversary today"},
    "portal.documents.templatetags.documents": {"portal.documents.previews": "preview_of"},
    "portal.notices.actions": {
        "portal.accounts.people": "members_of regulators_in",
        "portal.plans.people": "filers_of regulators_of",
    },
    "portal.plans.actions": {"portal.accounts.actions": "commissionable"},
    "portal.runs.templatetags.runs": {"portal.runs.panel": "runs_of"},
    "portal.web.admin_pages": {"portal.catalogue.admin_import": "ImportForm ImportingAdmin"},
    "approvals.analysis.templatetags": {},
    "approvals.analysis.templatetags.analysis": {"approvals.analysis.filed": "filed_result"},
    "approvals.monitoring.templatetags": {},
    "approvals.monitoring.templatetags.monitoring": {
        "approvals.monitoring.lookups": "recent_alarms"
    },
    "approvals.publishing.templatetags": {},
    "approvals.publishing.templatetags.publishing": {"approvals.publishing.panel": "papers_of"},
    "approvals.workflow.templatetags": {},
    "approvals.workflow.templatetags.workflow": {"approvals.workflow.outlook": "outlook_of"},
    "approvals.monitoring.actions": {
        "approvals.monitoring.kind": "MEASUREMENT_PROTOCOL TEST_PROTOCOL",
        "approvals.monitoring.released": "enter_signature require_signatory sign withdraw",
        "approvals.monitoring.rendering": "LABORATORY_BOX",
    },
    "approvals.monitoring.views": {"approvals.monitoring.released": "withdraw=withdrawal_page"},
    "approvals.publishing.rendering": {"approvals.workflow.released": "LETTER_TITLES"},
    "approvals.workflow.announcements": {"approvals.workflow.released": "announce"},
    "approvals.workflow.audit": {"portal.filings.audit": "faults"},
    "approvals.workflow.chain": {
        "approvals.workflow.released": "commit_event standing_of",
        "portal.filings.models": "hash_of",
    },
    "approvals.workflow.decisions": {
        "approvals.workflow.asks": "possible_holders",
        "approvals.workflow.kind": "LETTER_BOX LETTER_DOCUMENT",
        "approvals.workflow.released": "NEEDS Decision carry_out decide",
    },
    "approvals.workflow.filing": {
        "approvals.workflow.freezing": "OPERATOR_BOX PLAN_DOCUMENT limits_of"
    },
    "approvals.workflow.forms": {"approvals.workflow.released": "WORDING DecisionForm"},
    "approvals.workflow.models": {
        "approvals.workflow.released": "Action",
        "portal.filings.models": "ChainHead",
    },
    "approvals.workflow.serializers": {
        "approvals.workflow.released": "decision_serializer",
        "portal.filings.api": "EventSerializer",
    },
    "approvals.workflow.tasks": {"portal.notices.reminders": "REMINDER_DAYS"},
    "approvals.workflow.transitions": {
        "approvals.workflow.parties": """agency ministry new_holder operator offers_to
            submissions_of""",
        "approvals.workflow.released": """DECISIONS TRANSITIONS Transition diagram open_actions
            require_party submissions_to_act_on transition_for""",
        "portal.filings.table": "Party",
    },
    "approvals.workflow.views.signing": {"approvals.workflow.released": "decide=decision_page"},
    "approvals.workflow.term": {"portal.core.clock": "DAY TBILISI today"},
}


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        # The import system returns whatever it finds under the name afterwards.
        sys.modules[module.__name__] = import_module(MOVED_MODULES[module.__name__])


class _Forwarder(Loader):
    """Runs what is left of a module, and gives it a `__getattr__` (PEP 562) for the rest."""

    def __init__(self, source: Loader | None) -> None:
        self.source = source

    def __getattr__(self, name: str) -> Any:
        return getattr(self.source, name)  # such as `get_source`, for tracebacks

    def exec_module(self, module: ModuleType) -> None:
        def forward(name: str) -> Any:
            for home, names in MOVED_NAMES[module.__name__].items():
                for old, _, new in (each.partition("=") for each in names.split()):
                    if name == old:
                        return getattr(import_module(home), new or old)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        if self.source:
            self.source.exec_module(module)
        vars(module)["__getattr__"] = forward


class Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVED_MODULES:
            return ModuleSpec(name, _Alias())
        if name not in MOVED_NAMES:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None, is_package=True)
        spec.loader = _Forwarder(spec.loader)
        return spec
