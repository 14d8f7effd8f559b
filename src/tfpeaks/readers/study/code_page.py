"""The code page of a sample sheet that is not in Unicode.

A sheet has only a few words outside ASCII, too few for charset-normalizer alone, which takes many
Western names for Central European ones. So the code pages are first narrowed to those in which the
words can be spelled, and it chooses among the rest.
"""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from tfpeaks.readers.text.decode import WESTERN_CODE_PAGES, encoding_of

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
_ALPHABETS = (
    *("äöüßé", "àâçéèêëîïôùûœ", "áéíóúñüºª", "áâãàçéêíóôõú", "àèéìòùíóúïç", "åäöé", "æøåé"),
    *("áéíóúýðþæö", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž"),
    *("ăâîşţ", "çğıöşüâi\u0307"),
)
# What those languages do not write, but their letters become in each other's code pages.
_MISSPELT = re.compile(
    r"[ìòù][a-z]|[^\W\d_][¡¿]|^[èðß]\w|æ$|[aeiou]è[aeiou]|õ(?!e)|ã(?![eos]|$)|ñ(?![aeiouáéíóú])"
    r"|[^aeiouáéíóú]ñ|[^aeiouáéíóúyýæörgf]ð|\wþ(?![aeiouáéíóú])|[^aeiouáéíóúyýæö]ý$|ŕ$"
)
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
_SIGNS = "µ°’‘“”„«»–—…€£§±×·²³½®©™№\xa0"
_MOST_CELLS = 500


def code_page_of(data: bytes, count_files: Callable[[list[str]], int]) -> str | None:
    """A key of `CODE_PAGES`, or None for Unicode. ``count_files`` counts the cells that name one."""
    western = encoding_of(data)
    if western not in WESTERN_CODE_PAGES:
        return None
    cells = (cell[0] for cell in re.finditer(rb'[^\t\r\n,;"]+', data) if not cell[0].isascii())
    sample = b"\n".join(islice(dict.fromkeys(cells), _MOST_CELLS))
    scores = {}
    for page in CODE_PAGES:
        with suppress(UnicodeError):
            text = sample.decode(page)
            scores[page] = (count_files(text.split("\n")), _spelled(text, page))
    files, spelled = max(scores.values())
    # A few rare words do not speak against a code page.
    fitting = [page for page, (n, fit) in scores.items() if n == files and fit >= spelled - 0.1]
    if usual := [page for page in (western, *WESTERN_CODE_PAGES) if page in fitting]:
        return max(usual, key=scores.__getitem__)
    return _likeliest(sample, fitting) if fitting[1:] else fitting[0]


def _likeliest(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=pages, preemptive_behaviour=False).best()
    return next((page for page in pages if best and sample.decode(page) == str(best)), pages[0])


def _spelled(text: str, page: str) -> float:
    """The fraction of the words outside ASCII that some language could have."""
    text = re.sub(rf"(?<!\w)[{_SIGNS}]+(?![^\W\d_]{{3}})|[’–—\xa0]|(?<=\w)[²³°”»](?!\w)", " ", text)
    words = [word for word in re.findall(r"[a-zA-Z\x80-\uffff]+", text) if not word.isascii()]
    if page not in _EVERYDAY:
        return sum(map(_is_word, words)) / len(words) if words else 1
    fits = [
        _EVERYDAY[page].fullmatch(letter.encode(page, "replace")) is not None
        and not re.search(r"[a-z][^a-z]+[a-z]|[a-z]{2}[^a-z]$|^[^a-z][a-z]{2}", word, re.I | re.A)
        for word in words
        for letter in word
        if not letter.isascii()
    ]
    return sum(fits) / len(fits) if fits else 0


def _is_word(word: str) -> bool:
    lower = unicodedata.normalize("NFC", word.lower())
    parts = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", word).split()  # McCréa
    if not all(part.islower() or part.isupper() or part.istitle() for part in parts):
        return False
    if any(script.fullmatch(lower) for script in _SCRIPTS.values()):
        return True
    letters = {letter for letter in lower if not letter.isascii()}
    has_plain = len(lower) == 1 or re.search("[a-z]", lower) is not None
    fits = any(letters.issubset(alphabet) for alphabet in _ALPHABETS)
    return has_plain and fits and not _MISSPELT.search(lower)
