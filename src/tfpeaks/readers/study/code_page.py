"""The code page of a sample sheet that is not in Unicode.

A sheet has only a few words outside ASCII, too few for charset-normalizer alone, which takes many
Western names for Central European ones. So the code pages are first narrowed to those in which the
words can be spelled, and it chooses among the rest. A Western code page has the benefit of the
doubt: its words may be of several languages, but those of any other must be of one.
"""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from tfpeaks.readers.text.decode import STRAY_BYTES, WESTERN_CODE_PAGES, encoding_of

CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "mac_roman": "Western European (Mac Roman)",
    "cp850": "Western European (DOS 850)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "koi8_r": "Cyrillic (KOI8-R)",
    "cp866": "Cyrillic (DOS 866)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean (Windows-949)",
    "gbk": "simplified Chinese (GBK)",
    "cp950": "traditional Chinese (Big5)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1253": "Greek (Windows-1253)",
    "iso8859_2": "Central European (ISO 8859-2)",
}

# The letters beyond ASCII of one language, of which a word must keep to one.
_WESTERN = "äöüßé àâçéèêëîïôùûœ áéíóúñüºª áâãàçéêíóôõúºª àèéìòùíóúïüç åäöé æøåéáóòô áéíóúýðþæö"
_CENTRAL = "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ"
_ALPHABETS = {"cp1250": _CENTRAL, "iso8859_2": _CENTRAL, "cp1254": "çğıöşüâ\u0307"}
_ALPHABETS |= dict.fromkeys(WESTERN_CODE_PAGES, _WESTERN) | {"utf-8": f"{_WESTERN} {_CENTRAL}"}
# What Western languages do not write, but the letters of others become in their code pages.
_NOT_WESTERN = re.compile(
    r"\w[ìù][a-z]|^[ðß]\w|[aeio]æ(?:$|[aeiu])|è[aou]|èi(?![ax])|õ(?!e)|ã(?![eos]|$)|û[aeiou]"
    r"|ñ(?![aeiouáéíóú])|[^aeiouáéíóú]ñ|[^aeiouáéíóúyýæörgf]ð|\wþ(?![aeiouyáéíóúýæörv])|\w\wý$"
    r"|(?<![aoesmdrlqbfpct])û"
)
# Estonian õ is Hungarian ő in the other code page, but Estonian has no acute accents.
_ESTONIAN = re.compile(r"(?:[\x00-\x7fäöüšž]|(?<![yz])õ(?=\w))*", re.IGNORECASE)
_SCRIPTS = {
    "cyrillic": re.compile(r"(?=.*[аеёиоуыэюяіїє]|.{1,3}$)[а-шэ-ящёіїєґў][а-яёіїєґўјљњћђџ]*"),
    "greek": re.compile(r"(?=.*[ά-ίό-ώΐ]|.{1,3}$)[ά-ρσ-ώΐ]*[ά-ρςτ-ώ]"),
}
# The bytes of the everyday characters, which each East Asian standard lists first.
_EVERYDAY = {
    "cp932": re.compile(rb"[\x82\x83\x88-\x97].|\x81[\x40-\x5b\x69\x6a]|\x98[\x40-\x72]", re.S),
    "cp949": re.compile(rb"[\xb0-\xc8][\xa1-\xfe]"),
    "gbk": re.compile(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1\xa4-\xc5].|\xc6[\x40-\x7e]", re.S),
}
# Signs where they usually stand: apart from words, or as in µV, °C, kg/m², apostrophes and quotes.
_SIGN = re.compile(
    r"(?<!\w)[µ°«»–—…€£§±×·½®©™№]+(?![^\W\d_]{2})|(?<=\d)[µ°–—€]|\xa0(?![^\W\d_])|(?<=[a-z])\xa0"
    r"|(?<=\b[a-zA-Z])[’²³°]|’(?=s\b)|[–—](?=[A-Z\d])|[“„«‘]([^\n“”»’]*)[“”»’]"
)
_MOST_CELLS = 500


def code_page_of(data: bytes, count_files: Callable[[list[str]], int]) -> str | None:
    """A key of `CODE_PAGES`, or None for Unicode. ``count_files`` counts paths that exist."""
    usual = encoding_of(data)
    is_utf8 = data.decode("utf-8", "ignore").encode() == data
    if is_utf8 or usual not in ("utf-8", *WESTERN_CODE_PAGES):
        return None
    cells = (cell[0] for cell in re.finditer(rb'[^\t\r\n,;"]+', data) if not cell[0].isascii())
    sample = b"\n".join(islice(dict.fromkeys(cells), _MOST_CELLS))
    scores = {}
    for page in CODE_PAGES:
        with suppress(UnicodeError):
            text = sample.decode(page)
            scores[page] = (count_files(text.split("\n")), _spelled(text, page))
    files, spelled = max(scores.values())
    if usual == "utf-8" and spelled <= max(0.9, _spelled(sample.decode(usual, STRAY_BYTES), usual)):
        return None  # with a few bytes that were pasted in
    # A few rare words do not speak against a code page.
    fitting = [page for page, (n, fit) in scores.items() if n == files and fit >= spelled - 0.05]
    if western := [page for page in (usual, *WESTERN_CODE_PAGES) if page in fitting]:
        return max(western, key=scores.__getitem__)
    return _likeliest(sample, fitting) if fitting[1:] else fitting[0]


def _likeliest(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages, preemptive_behaviour=False).best()
    return next((page for page in pages if best and sample.decode(page) == str(best)), pages[0])


def _spelled(text: str, page: str) -> float:
    """The fraction of the words outside ASCII that some language could have."""
    text = _SIGN.sub(r" \1 ", text)
    if page == "cp1252" and _ESTONIAN.fullmatch(text):
        return 1
    words = [word for word in re.findall(r"[a-zA-Z\x80-\uffff]+", text) if not word.isascii()]
    if page not in _EVERYDAY:
        alphabets = _ALPHABETS.get(page, "").split(" ")
        may_mix = page in (*WESTERN_CODE_PAGES, "utf-8")
        choices = [alphabets] if may_mix else [[alphabet] for alphabet in alphabets]
        most = max(sum(_is_word(word, page, choice) for word in words) for choice in choices)
        return most / len(words) if words else 1
    fits = [
        _EVERYDAY[page].fullmatch(letter.encode(page, "replace")) is not None
        and not re.search(r"[a-z][^a-z]+[a-z]|[a-z]{2}[^a-z]$|^[^a-z][a-z]{2}", word, re.I | re.A)
        for word in words
        for letter in word
        if not letter.isascii()
    ]
    return sum(fits) / len(fits) if fits else 0


def _is_word(word: str, page: str, alphabets: list[str]) -> bool:
    lower = unicodedata.normalize("NFC", word.lower())
    parts = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", word).split()  # McCréa
    if not all(part.islower() or part.isupper() or part.istitle() for part in parts):
        return False
    if any(script.fullmatch(lower) for script in _SCRIPTS.values()):
        return True
    letters = {letter for letter in lower if not letter.isascii()}
    has_plain = len(lower) == 1 or re.search("[a-z]", lower) is not None
    fits = any(letters.issubset(alphabet) for alphabet in alphabets)
    is_misspelt = page in WESTERN_CODE_PAGES and _NOT_WESTERN.search(lower)
    return has_plain and fits and not is_misspelt
