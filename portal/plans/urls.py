from django.urls import include, path, register_converter
from django.urls.converters import StringConverter

from portal.plans.content import SECTIONS
from portal.plans.views import (
    calculator,
    facility,
    files,
    importing,
    placing,
    sections,
    steps,
    workings,
)


class SectionConverter(StringConverter):
    regex = "|".join(SECTIONS)


register_converter(SectionConverter, "section")

_of_a_plan = [
    path("", facility.task_list, name="plan"),
    path("rename/", facility.rename, name="plan-rename"),
    path("municipality/", placing.municipality, name="plan-municipality"),
    path("import-map/", placing.import_map, name="plan-import-map"),
    path("commission/", facility.commission, name="plan-commission"),
    path("commissions/<int:commission_pk>/end/", facility.end_commission, name="commission-end"),
    path("import/", importing.upload, name="plan-import"),
    path("import/preview/", importing.preview, name="plan-import-preview"),
    path("import-plan/", files.import_plan, name="plan-import-whole"),
    path("copy/", files.copy_plan, name="plan-copy"),
    path("plan.json", files.export_plan, name="plan-export"),
    path("site.json", files.export_site, name="plan-site"),
    path("sources.xlsx", files.export_sources, name="plan-sources"),
    path("works/", steps.describe, {"number": 1}, name="plan-works"),
    path("area/", steps.describe, {"number": 2}, name="plan-area"),
    path("stacks/", steps.stacks, name="plan-stacks"),
    # A section with a page of its own comes before the general one, at the same address.
    path("drawings/", sections.edit_drawings, name="plan-drawings"),
    path("workings/", workings.rate_list, name="plan-workings"),
    path("workings/new/", workings.edit_rate, name="plan-rate-add"),
    path("workings/<int:row>/", workings.edit_rate, name="plan-rate"),
    path("<section:section>/checks/", sections.section_checks, name="plan-section-checks"),
    path("<section:section>/", sections.edit_section, name="plan-section"),
]

urlpatterns = [
    path("facilities/new/", facility.add_facility, name="facility-add"),
    path("facilities/first/", steps.first_facility, name="facility-first"),
    path("facilities/import/", importing.upload, name="facility-import"),
    path("facilities/import/preview/", importing.preview, name="facility-import-preview"),
    path("facilities/<int:pk>/drawings/<slug:sha256>", files.drawing, name="drawing"),
    path("methods/", calculator.method_list, name="methods"),
    path("methods/<slug:name>/", calculator.work_out, name="method"),
    path("plans/<int:pk>/", include(_of_a_plan)),
]
