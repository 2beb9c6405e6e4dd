"""Plain words in place of codes and dotted keys. Stored tables keep the codes."""

import re
from collections.abc import Iterable, Mapping

from fishsim.runner.store.manifest import Manifest

_SNAKE_CASE = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)+")


class Labels:
    """The experiment's words, and over them the user's.

    Args:
        own: The experiment's words, by code.
        users: The user's words, by code.
        keys: Dotted keys to spell out if they have no words. With None, nothing is spelt out.
    """

    def __init__(
        self,
        own: Mapping[str, str] | None = None,
        users: Mapping[str, str] | None = None,
        keys: Iterable[str] | None = None,
    ) -> None:
        own, users = own or {}, users or {}
        self.spells_out = keys is not None
        spelt_out = {key: key.replace("_", " ").replace(".", ": ") for key in keys or () if _is_code(key)}
        self.words = {**spelt_out, **own, **users}
        # Within a sentence, a code that is also a word, such as "base", is left alone unless the user labels it.
        self.in_sentences = {code: words for code, words in self.words.items() if _is_code(code)} | dict(users)
        self.in_sentences |= {own[code]: words for code, words in users.items() if own.get(code)}
        longest_first = sorted(filter(None, self.in_sentences), key=len, reverse=True)
        any_code = "|".join(map(re.escape, longest_first)) or "(?!)"
        self.pattern = re.compile(rf"(?<![\w./`-])({any_code})(?![\w=`]|\.\w)")

    @classmethod
    def for_page(cls, manifest: Manifest) -> "Labels":
        keys = [*manifest.swept_keys, *(one.key for one in manifest.inputs)]
        return cls(manifest.labels, manifest.user_labels, keys)

    @classmethod
    def for_terminal(cls, manifest: Manifest) -> "Labels":
        """A key with no label stays as it must be typed."""
        return cls(manifest.labels, manifest.user_labels)

    def of(self, text: str) -> str:
        """A cell of a table, or a piece of a figure's text."""
        if text in self.words:
            return self.words[text]
        if self.spells_out and _SNAKE_CASE.fullmatch(text):
            return text.replace("_", " ")
        return self.within(text)

    def within(self, sentence: str) -> str:
        return self.pattern.sub(lambda match: self.in_sentences[match[1]], sentence)

    def heading(self, text: str) -> str:
        words = self.of(text)
        return words if words == text and not self.spells_out else capitalized(words)


def capitalized(text: str) -> str:
    """A symbol such as r or q₁ keeps its case."""
    first_word = text.partition(" ")[0].rstrip(":,")
    is_word = len(first_word) > 2 and first_word.isascii() and first_word.islower()
    return text[0].upper() + text[1:] if is_word else text


def _is_code(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z][\w.]*", text) and re.search(r"[\d_.]", text))
