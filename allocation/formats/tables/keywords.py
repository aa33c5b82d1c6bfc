"""Words that tell what a column or row holds. Whatever they cause to be left out gets a note."""

import re
from typing import Literal

from allocation.formats.common.names import key
from allocation.formats.common.options import Scale
from allocation.formats.tables.cells import LONGEST_QUESTION

Role = Literal["member", "item", "rating", "identifier", "time", "remark", "figure"]

_WORDS: dict[Role, str] = {
    "member": """member, name, your name, full name, first name, nickname, person, people, user,
        voter, reader, rater, attendee, invitee, respondent, participant, student, reviewer, agent,
        who, nom, prénom, nombre, nome, naam, namn, navn, imię, mitglied, teilnehmer, membre,
        miembro, имя, członek, 姓名, 名字, 成员, الاسم, العضو""",
    "item": """item, good, option, alternative, candidate, choice, title, book, film, movie, song,
        game, dish, meal, topic, paper, project, proposal, activity, restaurant, destination,
        product, titel, titre, título, titolo, buch, livre, libro, название""",
    "rating": """rating, score, star, point, value, vote, utility, grade, bewertung, punkte,
        my rating, your rating, star rating, my score""",
    "identifier": """id, #, no, nr, number, index, email, e mail, email address, username,
        response id, submission id""",
    "time": """timestamp, date, time, start time, completion time, last modified time, submitted,
        submitted at, date submitted, start date, end date, zeitstempel, horodateur,
        marca temporal""",
    "remark": """comment, note, remark, feedback, author, description, link, url, genre, category,
        last name, surname, family name, review, status, tag, publisher, director""",
    # Numbers about a row or a column that are nobody's rating.
    "figure": """rank, age, year, page, price, cost, phone, isbn, runtime, summe, gesamt,
        durchschnitt, moyenne, promedio, итого""",
}
_ROLES = {word.strip(): role for role, words in _WORDS.items() for word in words.split(",")}
# This matches "Row total" and "Sum of ratings", but not "Total Recall".
_SUMMARY = re.compile(
    r"((grand|row|column|group|overall) )?(total|subtotal|sum|average|avg|mean|median|count)s?"
    r"( (of )?(rating|score|vote|point|star)s?)?"
)
# A heading that has one of these words, and otherwise only those of _BESIDE, names a figure.
_FIGURE = re.compile(
    r"(sub)?totals?|sum|average|avg|ave|mean|median|count|pages?|year|published|publication|pub"
    r"|released?|isbn(10|13)?|runtime|duration|length|goodreads|imdb|letterboxd|storygraph|tmdb"
    r"|rotten|tomatoes|tomatometer|metascore|metacritic|amazon|stdev|std|stddev|deviation|variance|overall"
    r"|ranking|id"
)
_BESIDE = re.compile(
    r"(rating|score|vote|voter|point|star|member|reader|review|minute|min|book|film|movie)s?|of|the"
    r"|our|club|group|site|public|community|first|original|originally|number|num|no|#|in|date|max"
    r"|standard|dev|weighted|final|gr|user|word|per|grand|1[03]"
)
_ABOUT_ITEMS = re.compile(
    r"(book |film )?(authors?|writer|director|directed by|artist|publisher|isbn(10|13)?|runtime"
    r"|(number of |no of |# of |num |# )?pages|page count|(year |first |date )?published"
    r"|(publication|release) (year|date)|date (read|watched|finished)|autor|autorin|auteur|regie"
    r"|(proposed|suggested|picked|chosen|nominated|recommended|selected|written) by"
    r"|proposer|picker|chooser|nominator|whose (pick|choice))"
)
_RANKS = re.compile(
    r"\brank|\brang(folge|liste)?\b|\border\b|\bdrag\b|\bsort\b|reihenfolge|\bclass(ez|ement)\b"
    r"|\bordena|\bordre\b|^(position|place|platz|preference|priority)$"
)
_BEST = r"(most|best|favou?rite|first|1st|top|highest)\b"
_WORST = r"(least|worst|last|lowest|not|no|never|hate|poor|bad)\b"
_MEANS = r" ?(=|:|-|\u2013|\(|is|being|for|as|means) ?(you |your |my |the ){0,2}"
_TIME = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}\b|\d{1,2}:\d\d\b")


def role(heading: str) -> Role | None:
    words = _words(heading)
    if found := _ROLES.get(words) or _ROLES.get(words.removesuffix("s")):
        return found
    # Headings such as "Book title", "member_id" and "movieId" count by their first word.
    found = _ROLES.get(re.sub(r" ?(id|name|title)\Z", "", words))
    if found in ("member", "item"):
        return found
    # A quiz made with Microsoft Forms has these two columns after each question.
    if re.match("(points|feedback) - ", key(heading)):
        return "remark"
    others = [word for word in words.split() if not _BESIDE.fullmatch(word)]
    is_figure = others and all(map(_FIGURE.fullmatch, others))
    return "figure" if is_figure or _SUMMARY.fullmatch(words) else None


def _words(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|#", key(heading[:LONGEST_QUESTION])))


def mentions_figure(heading: str) -> bool:
    """Whether a heading is no person's name, since it has a word such as "average" in it."""
    words = set(_words(heading).split()) - {"page", "count", "ave", "id"}
    return any(map(_FIGURE.fullmatch, words))


def is_about_items(heading: str) -> bool:
    """Whether only a list of books, films or the like would have a column with this heading."""
    return bool(_ABOUT_ITEMS.fullmatch(_words(heading)))


def speaks_of_ranks(text: str) -> bool:
    return bool(_RANKS.search(_words(text)))


def speaks_of_ratings(text: str) -> bool:
    return bool(re.search(r"\b(rate|ratings?|scores?|stars?|points?)\b", _words(text)))


def stated_scale(text: str) -> Scale | None:
    """Which end is best, if a text says so, as in "1 = favourite" or "5 being the best"."""
    if re.search(rf"\b1(st)?{_MEANS}{_BEST}|\b([2-9]|10){_MEANS}{_WORST}", key(text)):
        return "ranks"
    is_rated = re.search(rf"\b[01]{_MEANS}{_WORST}|\b([2-9]|10){_MEANS}({_BEST}|love)", key(text))
    return "ratings" if is_rated else None


def asks_for_name(heading: str) -> bool:
    """Whether a heading is like "What is your name?". A title can be, so check the cells too."""
    return bool(re.search(r"\b(name|nom|nombre)\b|who are you", key(heading)))


def question_and_item(heading: str) -> tuple[str, str] | None:
    """The parts of "How much would you like to read each? [Dune]"."""
    question, _, rest = f" {heading}".partition(" [")
    item = rest[:-1].strip()
    return (question.strip(), item) if item and rest.endswith("]") else None


def is_time(cell: str) -> bool:
    return bool(_TIME.match(cell.strip()))
