"""Figures as each real catalogue writes them, and that the forms read back what it shows."""

import re
from datetime import UTC, datetime

import pytest
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext

from allocation.formats import read
from allocation.formats.tables.item_details import _LABELS
from fairvote.polls.forms.fields import MoneyField, QuotasField
from fairvote.polls.forms.upload import SourceForm
from fairvote.polls.kinds import KINDS
from fairvote.polls.money import spell_amount
from fairvote.polls.round_titles import group_name, next_title
from fairvote.polls.templatetags.polls import quoted
from fairvote.polls.time_zones import spell_out
from tests.polls.helpers import organizer_url
from tests.polls.kinds import rated

pytestmark = pytest.mark.real_catalogues

SHOWN = {
    "en": ("€12,345.50", "“A”, “B” and “C”", "Friday 5 March 2027, 19:00"),
    "de": ("12.345,50 €", "„A“, „B“ und „C“", "Freitag, 5. März 2027, 19:00"),
    "es": ("12 345,50 €", "«A», «B» y «C»", "viernes 5 de marzo de 2027, 19:00"),
    "fr": ("12 345,50 €", "« A », « B » et « C »", "vendredi 5 mars 2027, 19:00"),
    "pl": ("12 345,50 €", "„A”, „B” i „C”", "Piątek, 5 marca 2027, 19:00"),
    "ar": ("12,345.50 €", "«A»، «B» و«C»", "الجمعة 5 مارس 2027، 19:00"),
    "zh-hans": ("€12,345.50", "“A”、“B”和“C”", "2027年3月5日 星期五 19:00"),
}


@pytest.fixture(params=dict(settings.LANGUAGES))
def language(request):
    with translation.override(request.param):
        yield request.param


def visible(text):
    return re.sub("[\u2068\u2069\u200f]", "", text).replace("\xa0", " ")


@pytest.mark.parametrize("code", SHOWN)
def test_money_lists_and_dates(code):
    money, names, when = SHOWN[code]
    with translation.override(code):
        assert visible(spell_amount(1_234_550, "€")) == money
        assert visible(quoted(list("ABC"))) == names
        assert visible(spell_out(datetime(2027, 3, 5, 19, tzinfo=UTC), "UTC")).startswith(when)


@pytest.mark.parametrize("currency", ["", "€", "R$", "zł", "元"])
def test_an_amount_reads_back(language, currency):
    field = MoneyField(currency=currency)
    for cents in 5, 120_000, 120_050, 10**11:
        assert field.clean(field.prepare_value(cents)) == cents


def test_the_budget_that_a_page_fills_in_is_accepted(client, language):
    page = organizer_url("items", rated("budget", budget="€1200"))
    form = client.get(page, headers={"Accept-Language": language}).context["form"]
    assert MoneyField(currency="€").clean(form["budget"].value()) == 120_000


def test_an_amount_means_the_same_in_every_language(language):
    for text in "1200.5", "1.200,50", "1 200,5", "١٢٠٠٫٥", "١٬٢٠٠٫٥٠", "\uff11\uff1200\uff0e5":
        assert MoneyField().clean(text) == 120_050
    for text in "1.200", "1,200", "١٫٢٠٠":
        with pytest.raises(ValidationError):
            MoneyField().clean(text)


@pytest.mark.parametrize("category", ["Thriller", "80s", "Top 10", "悬疑", "رواية"])
def test_a_limit_reads_back_and_english_is_understood_too(language, category):
    for least, most in (1, None), (0, 12), (2, 2), (1, 3), (0, 0), (0, None):
        quotas = [{"category": category, "at_least": least, "at_most": most}]
        assert QuotasField().clean(QuotasField().prepare_value(quotas)) == quotas
    assert QuotasField().clean(f"{category}: at most 2")[0]["at_most"] == 2


def test_the_examples_can_be_typed_as_they_are_shown(language):
    items = {name: kind.read_items(str(kind.items_example)) for name, kind in KINDS.items()}
    assert [item.cost for item in items["budget"]] == [12000, 4550, 6000]
    assert len({item.question for item in items["decisions"]}) == 2
    quotas = QuotasField().clean(gettext("Thriller: at most 2\nClassic: at least 1"))
    assert [(each["at_least"], each["at_most"]) for each in quotas] == [(0, 2), (1, None)]
    categories = {category for item in items["quotas"] for category in item.categories}
    assert {each["category"] for each in quotas} == categories
    for name in "picks", "budget", "quotas", "private":
        (item,) = KINDS[name].read_items(str(KINDS[name].full_line))
        assert item.note
        assert item.link.startswith("https://example.org/")
    assert MoneyField().clean(gettext("€200")) == 20000
    cells = str(SourceForm.base_fields["cells"].widget.attrs["placeholder"])
    assert read(cells).ratings.values.tolist() == [[8, 5], [2, 10]]


def test_the_headings_that_the_upload_page_names_are_known(language):
    words = re.findall(r"\w+", str(SourceForm.base_fields["kind"].help_text))
    # Chinese has no spaces, and Arabic joins small words to the next.
    labels = {word[a:b] for word in words for a in range(len(word)) for b in range(a + 2, a + 11)}
    for fact in "cost", "category", "question":
        assert any(map(_LABELS[fact].fullmatch, labels)), fact


def test_the_titles_of_sheets_are_ones_that_excel_takes(language):
    titles = set(map(gettext, ["Ratings", "Picks", "Shares"]))
    assert len(titles) == 3
    assert all(re.fullmatch(r"[^\[\]:*?/\\]{1,31}", title) for title in titles)


def test_chinese_and_arabic_punctuation_is_read():
    assert KINDS["budget"].read_items("游船\uff1a120")[0].cost == 12000
    assert KINDS["budget"].read_items("قارب: ١٢٠")[0].cost == 12000
    assert KINDS["quotas"].read_items("悬疑、经典\uff1a\n蝴蝶梦")[0].categories == ["悬疑", "经典"]
    assert KINDS["decisions"].read_items("地点\uff1a\n海边")[0].question == "地点"


@pytest.mark.parametrize(
    ("code", "title", "following"),
    [
        ("de", "Lesekreis: Dezember 2026", "Lesekreis: Januar 2027"),
        ("de", "Book club: May", "Book club: June"),
        ("fr", "Club : mars", "Club : avril"),
        ("es", "Club: Enero", "Club: Febrero"),
        ("pl", "Książka stycznia", "Książka lutego"),
        ("ar", "كتاب مارس", "كتاب إبريل"),
        ("zh-hans", "十一月读书会", "十二月读书会"),
        ("zh-hans", "2026年12月读书会", "2027年1月读书会"),
        ("zh-hans", "晚餐", "晚餐\uff0c第2轮"),
        ("en", "Essen, Runde 2", "Essen, Runde 3"),
        ("en", "Mai Tai night", "Mai Tai night, round 2"),
    ],
)
def test_the_next_title_goes_on_in_its_own_language(code, title, following):
    with translation.override(code):
        assert next_title(title, timezone.now()) == following


def test_a_groups_name_loses_a_month_in_the_language():
    with translation.override("de"):
        assert group_name("Lesekreis: März") == "Lesekreis"
