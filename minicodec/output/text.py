"""Users' text, such as file and estimator names, on its way into messages, tables and plots."""


def printable(text: object) -> str:
    """One line, with control characters and undecodable bytes spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))
