"""What a site is used for and whether it stands yet, with the everyday words for each."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal, get_args

from resagis.bundled import bundled
from resagis.reading.columns import squeeze

Status = Literal["new", "replacement", "infill", "existing"]
Words = Mapping[str, Sequence[str]]  # for each term, the other words that mean it

STATUSES: tuple[str, ...] = get_args(Status)
_STATUS_WORDS = {
    "new": ["proposed", "planned", "new build", "nieuw", "nieuwbouw"],
    "replacement": ["replace", "rebuild", "vervanging"],
    "infill": [],
    "existing": ["built", "bestaand"],
}


@dataclass(frozen=True)
class Vocabulary:
    """The terms that a column may hold. The first is the default."""

    terms: list[str]
    words: dict[str, str]  # each way to write a term, and that term

    @classmethod
    def of(cls, *lists: Words) -> "Vocabulary":
        """Join lists of words. A later list may move a word to another term."""
        terms = list(dict.fromkeys(term for words in lists for term in words))
        pairs = [(word, term) for words in lists for term in words for word in words[term]]
        return cls(terms, dict(pairs) | {term: term for term in terms})

    def meaning(self, text: str) -> str | None:
        """Give the term that a text stands for, in any case and also in the plural."""
        key = squeeze(text)
        forms = key, key.removesuffix("s"), key.removesuffix("es")
        return next((self._squeezed[form] for form in forms if form in self._squeezed), None)

    @cached_property
    def _squeezed(self) -> dict[str, str]:
        return {squeeze(word): term for word, term in self.words.items()}


@cache
def standard_uses() -> Words:
    """Give the uses that every rule has a verdict for."""
    return tomllib.loads(bundled("data", "site-uses.toml").read_text("utf-8"))


def statuses() -> Vocabulary:
    return Vocabulary.of(_STATUS_WORDS)
