"""Users' text, such as file and estimator names, on its way into messages, tables and plots."""

from collections.abc import Iterable


def printable(text: object) -> str:
    """One line, with control characters and undecodable bytes spelled out."""
    line = str(text)
    if line.isprintable():
        return line
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)


def in_words(names: Iterable[object], most: int = 4) -> str:
    """A list as it stands in a sentence.

    >>> in_words("abc"), in_words("abcdefg")
    ('a, b and c', 'a, b, c and 4 more')
    """
    words = [str(name) for name in names]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"
