"""The command that keeps the catalogues, on a small project. CI checks the real catalogues."""

import gettext

import pytest

from scripts.translations import catalogues
from scripts.translations.checks import problems
from scripts.translations.sources import extract, with_notes

TEMPLATE = """
{% translate "Close" %} {% translate 'Close' context "near" %} {% include "x" with a=_("50%") %}
{# Translators: a greeting #}
{% blocktranslate trimmed with name=who %}
  Hello, <strong>{{ name }}</strong>
{% endblocktranslate %}
{% blocktranslate count n=books %}One book{% plural %}{{ n }} books{% endblocktranslate %}
"""
PYTHON = 'counted(n, "Row %(rows)s", rows=1); print("Not marked")'
HELLO, BOOK = "Hello, <strong>%(name)s</strong>", "One book"
POLISH = {
    "Close": "Zamknij",
    "50%%": "50%%",
    HELLO: "Witaj, <strong>%(name)s</strong>",
    BOOK: ["Jedna książka", "%(n)s książki", "%(n)s książek", "%(n)s książki"],
    "Row %(rows)s": ["Wiersz %(rows)s", *["Wiersze %(rows)s"] * 3],
}


class Project:
    def __init__(self, root, locale="pl"):
        self.root, self.path = root, root / locale / "LC_MESSAGES/django.po"
        self.write("templates/page.html", TEMPLATE)
        self.write("allocation/reader.py", PYTHON)
        self.write("notes.toml", '[contexts]\nnear = "Not far."')
        self.update()

    def write(self, name, text):
        (self.root / name).parent.mkdir(exist_ok=True)
        (self.root / name).write_text(text, "utf-8")

    def messages(self):
        return with_notes(extract(self.root), self.root / "notes.toml")

    def update(self):
        catalogues.update(self.path, self.messages())

    def translate(self, texts, *, flags=()):
        catalogue = catalogues.load(self.path)
        for entry in (entry for entry in catalogue if entry.msgid in texts):
            text, entry.flags = texts[entry.msgid], list(flags)
            if entry.msgid_plural:
                entry.msgstr_plural = dict(enumerate(text))
            else:
                entry.msgstr = text
        catalogue.save(self.path)

    def problems(self):
        return problems(self.path, self.messages())

    def edit(self, old, new):
        self.write("templates/page.html", TEMPLATE.replace(old, new))
        self.update()

    def entry(self, english):
        return catalogues.load(self.path).find(english)

    def loaded(self):
        with self.path.with_suffix(".mo").open("rb") as file:
            return gettext.GNUTranslations(file)


@pytest.fixture
def project(tmp_path):
    made = Project(tmp_path)
    made.translate(POLISH)
    made.update()
    assert made.problems() == []
    return made


def test_messages_are_found_as_they_are_looked_up_and_updating_changes_nothing(project):
    found = project.messages()
    assert {text for _, text in found} == set(POLISH)
    assert (found["near", "Close"].note, found[None, HELLO].note) == ("Not far.", "a greeting")
    assert project.loaded().ngettext(BOOK, "", 5) == "%(n)s książek"
    before = project.path.read_bytes()
    project.write("templates/page.html", f"\n\n\n{TEMPLATE}")
    project.update()
    assert project.path.read_bytes() == before


@pytest.mark.parametrize(
    ("english", "wrong", "fault"),
    [
        ("Close", "", "not translated"),
        ("Close", " ", "not translated"),
        (BOOK, ["", "", "", ""], "not translated"),
        (BOOK, ["Jedna książka", "%(n)s książki"], "needs 4 plural forms"),
        (BOOK, ["Jedna", "Kilka", "%(n)s", "%(n)s"], "lacks the placeholder %(n)s"),
        ("Row %(rows)s", ["Wiersz", *["%(rows)s"] * 3], "lacks the placeholder %(rows)s"),
        (HELLO, "<strong>Witaj</strong>", "lacks the placeholder %(name)s"),
        (HELLO, "<strong>%(name)s %(imie)s</strong>", "has the unknown placeholder %(imie)s"),
        (HELLO, "<strong>%(name)s</strong> 5%", "has the unknown placeholder %"),
        (HELLO, "Witaj, %(name)s", "has other HTML tags"),
        (HELLO, "</strong>%(name)s<strong>", "has other HTML tags"),
        ("Close", "<b>Zamknij</b>", "has other HTML tags"),
        ("Close", '"Zamknij"', 'has the character ", which is not safe in HTML'),
    ],
)
def test_a_faulty_translation_is_caught(project, english, wrong, fault):
    project.translate({english: wrong})
    project.update()
    assert set(project.problems()) == {f"{fault}: {english!r}"}


def test_a_fuzzy_translation_is_caught(project):
    project.translate({HELLO: POLISH[HELLO]}, flags=["fuzzy"])
    project.update()
    assert project.problems() == [f"fuzzy: {HELLO!r}"]


def test_edited_english_keeps_its_translation_as_fuzzy_until_someone_accepts_it(project):
    for greeting in "Hello there,", "Hello there,", "Hello again,":
        project.edit("Hello,", greeting)
        english = HELLO.replace("Hello,", greeting)
        entry = project.entry(english)
        assert (entry.msgstr, entry.previous_msgid) == (POLISH[HELLO], HELLO)
        assert project.problems() == [f"fuzzy: {english!r}"]
        assert project.loaded().gettext(english) == english
    project.translate({english: POLISH[HELLO]})
    project.update()
    assert (project.problems(), project.entry(english).previous_msgid) == ([], None)
    assert project.loaded().gettext(english) == POLISH[HELLO]


def test_an_edited_plural_is_fuzzy_until_the_edit_is_undone(project):
    before = project.path.read_bytes()
    project.edit("}} books", "}} volumes")
    entry = project.entry(BOOK)
    assert list(entry.msgstr_plural.values()) == POLISH[BOOK]
    assert (entry.previous_msgid, entry.previous_msgid_plural) == (BOOK, "%(n)s books")
    assert project.loaded().ngettext(BOOK, "%(n)s volumes", 5) == "%(n)s volumes"
    project.edit("", "")
    assert project.path.read_bytes() == before


def test_a_new_message_borrows_only_from_one_that_is_like_it_and_has_vanished(project):
    project.write("allocation/reader.py", '_("Close it"); _("Saved"); _("Row %(number)d.")')
    project.update()
    borrowed = [project.entry(text).msgstr for text in ("Close it", "Saved", "Row %(number)d.")]
    assert borrowed == ["", "", "Wiersz %(rows)s"]


def test_a_message_that_moves_to_python_keeps_its_translation(project):
    project.write("templates/page.html", TEMPLATE.replace("One book", "{{ n }} book"))
    project.update()
    project.translate({"%(n)s book": POLISH[BOOK]})
    moved = 'ngettext("%(n)s book", "%(n)s books", len(b)) % {"n": len(b)}'
    project.write("allocation/reader.py", f'{PYTHON}; {moved}; _("50%")')
    project.write("templates/page.html", '{% translate "Close" context "near" %}')
    project.update()
    assert project.loaded().ngettext("%(n)s book", "", 1) == "Jedna książka"
    assert (project.problems(), project.entry("50%").msgstr) == (["fuzzy: '50%'"], "50%%")


def test_a_new_a_changed_and_a_dropped_message_are_caught(project):
    project.write("allocation/reader.py", 'message("New")')
    project.write("templates/page.html", TEMPLATE.replace("}} books", "}} volumes"))
    assert project.problems() == [
        "no longer used: 'Row %(rows)s'",
        "its English plural has changed: 'One book'",
        "missing: 'New'",
    ]


def test_a_stale_or_missing_file_is_caught(project):
    project.translate({"Close": "Zakończ"})
    assert project.problems() == ["the compiled file is stale"]
    project.path.with_suffix(".mo").unlink()
    assert project.problems() == ["the compiled file is stale"]
    project.path.unlink()
    assert project.problems() == ["the catalogue is missing"]


def test_a_note_on_no_message_and_two_plurals_of_one_are_refused(project):
    project.write("notes.toml", '[messages]\nGone = "A note."')
    with pytest.raises(ValueError, match="in no message"):
        project.messages()
    project.write("allocation/reader.py", '_("One book")')
    with pytest.raises(ValueError, match="other plurals"):
        project.messages()


def test_placeholders_are_isolated_only_from_right_to_left(project):
    arabic = Project(project.root, "ar")
    arabic.translate({HELLO: "<strong>%(name)s</strong>"})
    arabic.update()
    assert arabic.loaded().gettext(HELLO) == "<strong>\u2068%(name)s\u2069</strong>"
    assert project.loaded().gettext(HELLO) == POLISH[HELLO]
