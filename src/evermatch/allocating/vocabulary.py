"""A table's own words for its two sides and its weights."""

import math
import re
from dataclasses import dataclass

from evermatch.explaining.nouns import OPTION, Noun, noun_of_labels, nouns_for, number, word_in
from evermatch.io.ratings import Ratings
from evermatch.layout import forms, words

PERSON = "person"
SAY_NO_KIND = words.NAMES | words.CHOICE_WORDS | {"имя", "фио", "姓名", "氏名", "matrikelnummer"}
"""Such a heading does not say what kind of person or thing its column lists."""
PLAIN = {"an edge list": "a list of pairs", "an edge": "a pair", "edges": "pairs"} | {
    "nodes": "names",
    "node": "name",
    "a weight": "a number",
}
OFFERS = frozenset(("workshop", "seminar", "session", "module", "club", "activity", "placement"))


@dataclass(frozen=True)
class Vocabulary:
    nouns: tuple[Noun, Noun]
    headings: tuple[str, str, str]
    """Of the result's columns. The third is "" if there are no weights."""
    are_ranks: bool
    meanings: dict[float, str]
    """The words of --values, by weight."""

    def weight(self, weight: float, is_listed: bool = True) -> str:
        """As "second choice", "maybe" or "score 4"."""
        if not is_listed:
            return "not asked for"
        if weight in self.meanings:
            return self.meanings[weight]
        if self.are_ranks and weight == int(weight) and weight > 0:
            return f"{_ordinal(int(weight))} choice"
        return f"{self.measure} {number(weight)}"

    @property
    def measure(self) -> str:
        heading = self.headings[2]
        return heading.lower() if heading.istitle() else heading


def vocabulary_of(
    ratings: Ratings,
    side_headings: list[str],
    names: object,
    values: dict[str, float],
    has_weights: bool,
) -> Vocabulary:
    """`side_headings` are those of the tables of limits, and `names` the caller's own words."""
    left, right, weight = ratings.headings
    if not right and len(corner := re.split(r" *[/\\] *", left)) == 2 and all(map(_word, corner)):
        left, right = corner  # of a grid, as in "Reviewer/Paper"
    if words.rank_in(right) is not None or "?" in right or (ratings.weight_kind and not weight):
        # A question, such as "Project choice 1", is no heading for its outcome.
        right = _thing_in(right).capitalize()
    said = (
        _word(left) or _word(side_headings[0]) or noun_of_labels(ratings.left) or PERSON,
        _word(right) or _word(side_headings[1]) or noun_of_labels(ratings.right) or OPTION,
    )
    if names is not None:
        given = [x.strip() for x in names.split(",")] if isinstance(names, str) else names
        nouns = nouns_for(given, True)
    else:
        headings = [*ratings.headings, *side_headings]
        first, second = (_as_written(noun, headings) for noun in nouns_for(said, True))
        nouns = first, second
    left = left or nouns[0].one.capitalize()
    if not right and _word(side_headings[1]) and names is None:
        right = side_headings[1]
    right = right or nouns[1].one.capitalize()
    weight = weight or (ratings.weight_kind or "value").capitalize()
    if right == left:
        right += " 2"
    if weight in (left, right):
        weight += " value"
    meanings: dict[float, str] = {}
    for word, meaning in values.items():
        if not math.isnan(meaning) and words.number_in(word) is None:
            meanings[meaning] = " or ".join(filter(None, [meanings.get(meaning), word or "blank"]))
    if ratings.weights is None:
        meanings = {1: "as asked"}
    return Vocabulary(
        nouns, (left, right, weight * has_weights), ratings.weight_kind == "rank", meanings
    )


def without_jargon(message: str) -> str:
    """The reader speaks of graphs. What is in quotes, and a flag's value, stay as they are."""
    pattern = rf"""(?<!\w)'[^']*'|"[^"]*"|--[\w-]+ \w+|(?<= )({"|".join(PLAIN)})(?![\w./-])"""
    return re.sub(pattern, lambda found: PLAIN[found[1]] if found[1] else found[0], message)


def _word(heading: str) -> str:
    """What the column lists. "Your e-mail address" does not say, but "Student name" does."""
    parts, word = words.tokens(heading), word_in(heading)
    stems = {part.removesuffix("s") for part in parts}
    is_plain = word and " " not in word and "?" not in heading and "your" not in parts
    is_plain = is_plain and forms.detail_in(heading) != "e-mail"
    return word if is_plain and stems.isdisjoint(SAY_NO_KIND) else _thing_in(heading)


def _thing_in(heading: str) -> str:
    dull = words.RANK_WORDS | words.NAME_PARTS | words.ONE_KIND | {"order"}
    singulars = (Noun.of(part).one for part in words.tokens(heading.partition("[")[0]))
    return next((x for x in singulars if x in words.THINGS | OFFERS and x not in dull), "")


def _as_written(noun: Noun, headings: list[str]) -> Noun:
    """English endings would spoil a German heading."""
    written = [x for x in headings if x.lower() == noun.one]
    is_german = re.search(r"[äöüß]|wunsch|wahl|punkte|plätze", " ".join(headings).lower())
    return Noun(written[0], written[0]) if written and is_german else noun


def _ordinal(rank: int) -> str:
    if rank <= len(words.ORDINAL_WORDS):
        return words.ORDINAL_WORDS[rank - 1]
    ending = (
        "th" if rank % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    )
    return f"{rank}{ending}"
