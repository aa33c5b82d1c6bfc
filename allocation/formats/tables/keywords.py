"""Words that tell what a column or row holds. Whatever they cause to be left out gets a note."""

import re
from typing import Literal

from allocation.formats.common.names import key

Role = Literal["member", "item", "rating", "identifier", "time", "remark", "figure"]

_WORDS: dict[Role, str] = {
    "member": """member, name, your name, full name, first name, nickname, person, people, user,
        voter, reader, rater, respondent, participant, student, reviewer, agent, who, nom, prénom,
        nombre, nome, naam, namn, navn, imię, mitglied, teilnehmer, membre, miembro, имя""",
    "item": """item, good, option, alternative, candidate, choice, title, book, film, movie, song,
        game, dish, meal, topic, paper, project, proposal, activity, restaurant, destination,
        product, titel, titre, título, titolo, buch, livre, libro, название""",
    "rating": "rating, score, star, point, value, vote, utility, grade, bewertung, punkte",
    "identifier": """id, #, no, nr, number, index, email, e mail, email address, username,
        response id, submission id""",
    "time": """timestamp, date, time, start time, completion time, last modified time, submitted,
        submitted at, date submitted, start date, end date, zeitstempel, horodateur,
        marca temporal""",
    "remark": """comment, note, remark, feedback, author, description, link, url, genre, category,
        last name, surname, family name""",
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
_TIME = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}\b|\d{1,2}:\d\d\b")


def role(heading: str) -> Role | None:
    words = " ".join(re.findall(r"[^\W_]+|#", key(heading)))
    if found := _ROLES.get(words) or _ROLES.get(words.removesuffix("s")):
        return found
    if _SUMMARY.fullmatch(words):
        return "figure"
    # Headings such as "Book title", "member_id" and "movieId" count by their first word.
    found = _ROLES.get(re.sub(r" ?(id|name|title)\Z", "", words))
    return found if found in ("member", "item") else None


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
