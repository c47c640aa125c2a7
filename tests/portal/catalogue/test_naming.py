import pytest
from django.utils import translation

from calculations.messages import InputError
from portal.catalogue.naming import SubstanceNames


@pytest.fixture
def names(cast):
    return SubstanceNames()


def test_a_substance_is_found_by_code_formula_or_name(names):
    typed = {
        "0301": ["301", "NO2", "no₂", " nitrogen  DIOXIDE", "азота диоксид", "აზოტის დიოქსიდი"],
        "0337": ["CO", "co", "\u0421\u041e", "угарный газ", "0337 CO", "337 - carbon monoxide"],
        "0304": ["Азот (II) оксид (Азота оксид)"],
        "0328": ["Углерод (Сажа)"],
        "0330": ["Сера диоксид (Ангидрид сернистый)", "сернистый газ", "Sulphur dioxide (SO2)"],
        "0621": ["toluol", "0621 Метилбензол (Толуол)"],
        "2936": ["Wood dust", "пыль древесная", "ხის მტვერი"],
        "9999": ["9999"],  # for the checks to report
    }
    typed["0301"].append("Азота диоксид (Азот (IV) оксид)")
    for code, texts in typed.items():
        assert [names.key_of(text) for text in texts] == [code] * len(texts)


@pytest.mark.parametrize("language", ["en", "ka"])
def test_every_substance_reads_back_as_it_is_shown(cast, language):
    with translation.override(language):
        names = SubstanceNames()
    assert [names.key_of(names.shown(code)) for code in names] == list(names)


def test_what_is_not_certain_is_asked(names):
    asked = {
        "dust": ["2902", "2908", "2909"],
        "пыль": ["2902", "2908", "2909"],
        "მტვერი": ["2902", "2908"],
        "NOx": ["0301", "0304"],
        "sulphur dioxid": ["0330"],
        "So2": ["0330"],
        "N02": ["0301"],
        "SO 2": ["0330"],
        "Hcl": ["0316"],
        "Cr+6": ["0203"],
        "Zn": ["0207"],
        "SiO2": ["2907", "2908", "2909"],
        "Азота диоксид (Азот (II) оксид)": ["0301", "0304"],
        "NOx (NO2)": ["0301", "0304"],
        "Азота диоксид (Двуокись азота; пероксид азота)": ["0301"],
        "Пыль неорганическая (шамот, цемент, глина, доменный шлак)": ["2907", "2908", "2909"],
        "0301 · Sulphur dioxide": ["do not agree"],
        "kryptonite": ["not in the catalogue"],
    }
    for text, offers in asked.items():
        with pytest.raises(InputError) as refusal:
            names.key_of(text)
        assert all(each in str(refusal.value) for each in offers), text


def test_another_substance_is_not_offered_for_its_like_formula_or_name(names):
    formulas = [
        "CO2",
        "co₂",
        "\u0421\u041e2",
        "Co",
        "Ca",
        "Au",
        "SO3",
        "N2O",
        "HNO3",
        "C2H6",
        "HBr",
    ]
    for text in [
        *formulas,
        "Carbon dioxide (CO2)",
        "диоксид углерода",
        "Оксид углерода (IV)",
        "nitrous oxide",
    ]:
        with pytest.raises(InputError, match="not in the catalogue"):
            names.key_of(text)
