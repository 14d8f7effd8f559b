"""The words for yes and no. Free of numpy, so that planning stays quick."""

_YES = "1 true yes y on x wahr ja vrai oui"
_NO = "0 false no n off falsch nein faux non"
_WORDS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


def truth(text: str) -> bool | None:
    """What a word or a number says, or None if that is neither yes nor no."""
    return _WORDS.get(text.strip().lower().removesuffix(".0"))
