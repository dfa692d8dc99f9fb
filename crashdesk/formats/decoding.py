"""From bytes to text, for files that do not say how they are encoded."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from crashdesk.model import CrashdeskError

#: Encodings that people's files come in, with the names that they know them by.
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1254": "Turkish (Windows)",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1257": "Baltic (Windows)",
    "cp1258": "Vietnamese (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp874": "Thai (Windows)",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean",
}
_CODE_PAGES = tuple(ENCODINGS)[2:]
_LATIN, _OTHER_SCRIPTS = _CODE_PAGES[:6], _CODE_PAGES[7:]

# The UTF-32 marks come first, because the little-endian one begins like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 20_000
_USUAL_SIGNS = "€£¥°²³½¼×–—‘’“”„«»…•·§©®™ºª¿¡±\xa0"
_RARE_LETTERS = "ðþÐÞÿŸƒˆˇ"
#: The letters beyond ASCII of each language. A text in the right code page keeps to one of them.
_ALPHABETS = {
    "Catalan": "àçèéíïòóúü",
    "Croatian": "čćđšž",
    "Czech": "áčďéěíňóřšťúůýž",
    "Danish": "åæéø",
    "Dutch": "éèëïöü",
    "Estonian": "äõöüšž",
    "French": "àâçèéêëîïôùûüœ",
    "German": "äéöüß",
    "Hungarian": "áéíóöőúüű",
    "Italian": "àèéìòù",
    "Latvian": "āčēģīķļņšūž",
    "Lithuanian": "ąčęėįšųūž",
    "Polish": "ąćęłńóśźż",
    "Portuguese": "àáâãçéêíóôõú",
    "Romanian": "ăâîşţ",
    "Slovak": "áäčďéíĺľňóôŕšťúýž",
    "Spanish": "áéíñóúü",
    "Swedish": "åäéö",
    "Turkish": "âçğıİîöşûü",
}


class Decoded(NamedTuple):
    """``is_guess`` tells that the bytes could also be another code page's."""

    text: str
    encoding: str
    is_guess: bool = False


def decode(
    data: bytes, encoding: str | None = None, sense: Callable[[str], int] | None = None
) -> Decoded:
    """Decode by byte-order mark, else as ``encoding``, else by the look of the bytes.

    ``sense`` may rate how much of a text's beginning is understood, to tell code pages apart.
    """
    if known := _marked(data) or encoding or _unmarked_utf16(data):
        return Decoded(_strictly(data, known).lstrip("\ufeff"), known)
    try:
        return Decoded(data.decode("utf-8"), "utf-8")
    except UnicodeDecodeError:
        guess = "utf-8" if _is_mostly_utf8(data) else _code_page(data, sense)
        return Decoded(data.decode(guess, errors="replace"), guess, is_guess=True)


def head(data: bytes) -> str:
    """The file's beginning, decoded well enough to tell its format."""
    encoding = _marked(data) or _unmarked_utf16(data) or "utf-8"
    return data[:8000].decode(encoding, errors="replace").lstrip("\ufeff")


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _strictly(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # Some codecs yield half characters, which nothing can save.
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise CrashdeskError(
            f"Line {line} is not valid {encoding} text. The file is cut short, or it needs "
            "another encoding (--encoding)."
        ) from None
    except (LookupError, ValueError):
        raise CrashdeskError(
            f"The file cannot be read in the encoding {encoding!r}. Usual ones are "
            f"{', '.join(ENCODINGS)}."
        ) from None
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """One pasted character from another encoding should not spoil all the others."""
    text = data.decode("utf-8", errors="replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) > 3 * faults


def _code_page(data: bytes, sense: Callable[[str], int] | None) -> str:
    lines = re.split(rb"[\r\n]", data[: 200 * _SAMPLE_BYTES])
    sample = b"\n".join(line for line in lines if not line.isascii())[:_SAMPLE_BYTES]
    pages = _CODE_PAGES
    if sense:
        ratings = {page: sense(data[:4000].decode(page, errors="replace")) for page in pages}
        pages = tuple(page for page in pages if ratings[page] == max(ratings.values()))
    # Statistical detectors misjudge a few accents in a short Western text, so those come first.
    oddities = {page: _oddities(sample.decode(page, errors="replace")) for page in pages}
    latin = min(
        (page for page in pages if page in _LATIN),
        key=lambda page: oddities[page] + _foreign_letters(sample.decode(page, errors="replace")),
        default=None,
    )
    if latin and oddities[latin] <= sum(byte > 127 for byte in sample) / 3:
        return latin
    from charset_normalizer import from_bytes

    others = [page for page in pages if page in _OTHER_SCRIPTS]
    match = from_bytes(sample, cp_isolation=others).best() if others else None
    # Chinese read as Korean is strewn with Chinese characters, which Korean tables hardly use.
    if match and match.encoding == "cp949" and re.search("[\u4e00-\u9fff]", str(match)):
        return "gb18030"
    return match.encoding if match else min(pages, key=oddities.__getitem__)


def _foreign_letters(text: str) -> int:
    """How many letters lie outside the one alphabet that fits best. Other signs count as well."""
    counts = Counter(each for each in text if not each.isascii() and each not in _USUAL_SIGNS)
    return min(
        sum(count for sign, count in counts.items() if sign not in letters + letters.upper())
        for letters in _ALPHABETS.values()
    )


def _oddities(text: str) -> int:
    """How many characters stand where no language written in Latin letters would put them."""
    count = 0
    padded = f"  {text} "
    for match in re.finditer(r"[^\x00-\x7f]", padded):
        earlier, before, sign, after = (padded[match.start() + step] for step in range(-2, 2))
        if not (earlier.isascii() or before.isascii()) or sign in _RARE_LETTERS:
            count += 1
        elif sign.isalpha():
            count += before.islower() and sign.isupper()
        elif sign not in _USUAL_SIGNS:
            count += 2 if unicodedata.category(sign) == "Cc" or sign == "\ufffd" else 1
        elif sign not in "’\xa0":
            count += after.isalpha() and (before.isalpha() or sign not in "‘“„«¿¡€£")
    return count
