"""Tell which legacy code page makes sense of bytes that are not UTF-8.

General detectors often misread short Western texts, so the Latin code pages are judged here:
the right one spells words with a single language's letters.
"""

import re
from collections import Counter

# In a tie the first wins. Latin-1 text reads the same as Windows-1252.
_LATIN_PAGES = ("cp1252", "iso8859-15", "iso8859-2", "cp1250", "mac-roman", "cp850")
# Each language's common letters, then its rare ones.
_ALPHABETS = (
    ("éèàêçôîâù", "ûëïœüæ"),  # French
    ("áéíóúñ", "ü"),  # Spanish
    ("äöüß", "é"),  # German
    ("àèéìòù", ""),  # Italian
    ("áãçéêíóõ", "àâôú"),  # Portuguese
    ("àéèíòó", "çïúü"),  # Catalan
    ("åäö", "é"),  # Swedish
    ("åæø", "é"),  # Danish and Norwegian
    ("ąćęłóśż", "ńź"),  # Polish
    ("áčéěířšůýž", "ďňóťúäľô"),  # Czech and Slovak
    ("áéíóöőü", "úű"),  # Hungarian
    ("ăâîşţ", ""),  # Romanian
    ("čćšž", "đ"),  # Croatian and Slovene
)
_PUNCTUATION = "’‘“”„«»–—…\u00a0\u00ad€£°§•·©®¿¡ºª²µ×±"
_INSIDE_WORDS = "’–—\u00a0\u00ad·"
_OPENING = "‘“„«¿¡±§£"
_HIGH_BYTE = re.compile(rb"(?s)(?<=(.))([\x80-\xff])(?=(.))")
_FOREIGN_WORD = re.compile(rb"[\x80-\xff]{4,}")


def guess_code_page(sample: bytes) -> str:
    contexts = Counter(map(b"".join, _HIGH_BYTE.findall(b" " + sample + b" ")))
    # Other scripts are told by their long runs of high bytes.
    if sum(map(len, _FOREIGN_WORD.findall(sample))) > max(20, contexts.total() / 2):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample).best():
            return best.encoding
    commonest = contexts.most_common(300)
    return max(_LATIN_PAGES, key=lambda page: _plausibility(commonest, page))


def _plausibility(contexts: list[tuple[bytes, int]], page: str) -> float:
    score = 0.0
    letters: Counter[str] = Counter()
    for context, count in contexts:
        before, character, after = list(context.decode(page, "replace"))
        if character.isalpha() and character not in _PUNCTUATION:
            if not character.isupper():
                letters[character] += count
            elif before.islower():
                score -= 2 * count
            else:
                # Capitals are rarer: `É` must not beat a small letter that fits as well.
                letters[character.lower()] += count
                score -= 0.2 * count
        elif character not in _PUNCTUATION or (character in _OPENING and before.isalpha()):
            score -= count
        elif before.isalpha() and after.isalpha() and character not in _INSIDE_WORDS:
            score -= 2 * count
        else:
            score += count
    return score + max(
        sum(letters[letter] for letter in common) + 0.8 * sum(letters[letter] for letter in rare)
        for common, rare in _ALPHABETS
    )
