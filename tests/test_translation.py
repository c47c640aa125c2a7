"""Every text is marked, and every marked text has its Georgian."""

import ast
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import polib

from tests.acting import pages

ROOT = Path(__file__).parent.parent
CATALOGUE = "locale/ka/LC_MESSAGES/django.po"
# Names of formats and programs, and the law's symbols, are the same in both languages.
UNIVERSAL = {
    "KML",
    "GeoTIFF",
    "JSON",
    "GeoJSON",
    "Excel",
    "PDF",
    "SHA",
    "CSV",
    "API",
    "TLVE",
    "UTM",
    "ppm",
    "max",
}


def test_no_text_is_left_untranslated(tmp_path):
    for folder in ("approvals", "calculations", "locale", "portal", "templates"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    plain = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    command = [sys.executable, "-m", "django", "makemessages", "--locale", "ka"]
    subprocess.run(command, cwd=tmp_path, env=plain, check=True)
    extracted = polib.pofile(str(tmp_path / CATALOGUE))
    assert len(extracted) > 1000
    assert [entry.msgid for entry in extracted if not (entry.obsolete or entry.translated())] == []


def test_no_text_hides_in_an_f_string_where_gettext_does_not_look():
    known = {entry.msgid for entry in polib.pofile(str(ROOT / CATALOGUE))}
    paths = (
        p for app in ("approvals", "calculations", "portal") for p in (ROOT / app).rglob("*.py")
    )
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_bytes())))
    texts = {
        node.args[0].value
        for node in nodes
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "gettext")
        if isinstance(node.args[0], ast.Constant)
    }
    assert (len(texts) > 1000, texts - known) == (True, set())


def test_each_translation_keeps_its_placeholders():
    def placeholders(text):
        return sorted(re.findall(r"\{[^{}]*\}|%\(\w+\)\w", text))

    for entry in polib.pofile(str(ROOT / CATALOGUE)):
        if entry.msgstr:
            # A Georgian reader would take 1,900 m for 1.9 m.
            expected = placeholders(entry.msgid.replace(":,", ":"))
            assert placeholders(entry.msgstr) == expected, entry.msgid


def unmarked_words(template):
    marked = r"\{% (blocktranslate|comment).*?\{% end\1 %\}|\{%.*?%\}|\{\{.*?\}\}|\{#.*?#\}"
    source = re.sub(r"\{% block (width|page_class|kind) %\}.*?\{% endblock %\}", "", template)
    source = re.sub(marked, "", source, flags=re.DOTALL)
    source = re.sub(r"<(style|code)\b.*?</\1>|&\w+;", "", source, flags=re.DOTALL)
    spoken = re.findall(r'\b(?:alt|title|aria-label|placeholder)="([^"]*)"', source)
    return (
        set(re.findall(r"[A-Za-z]{3,}", " ".join([re.sub(r"<[^>]*>", " ", source), *spoken])))
        - UNIVERSAL
    )


def test_no_template_holds_an_unmarked_text():
    assert unmarked_words('<p title="Tip">{% translate "Fine" %} stray</p>') == {"Tip", "stray"}
    found = {
        path.name: unmarked_words(path.read_text()) for path in ROOT.glob("templates/**/*.html")
    }
    assert {name: words for name, words in found.items() if words} == {}


def test_a_georgian_label_gets_no_capital(cast):
    page = pages(cast.operator).get("/organisations/new/", headers={"Accept-Language": "ka"}).text
    assert ">დასახელება" in re.sub(r">\s+", ">", page)
    assert not re.search("[\u1c90-\u1cbf]", page)


def test_the_rules_for_a_password_do_not_read_as_faults(db):
    page = pages(language="ka").get("/accounts/signup/").text
    assert ("სულ მცირე 12 სიმბოლოს" in page, "ძალიან მოკლეა" in page) == (True, False)
