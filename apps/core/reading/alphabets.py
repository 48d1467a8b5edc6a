"""How unlikely a word is in a language, judged by its letters outside ASCII.

A cost is roughly the negative logarithm of a probability, so costs add up and the lowest wins.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

#: Of a character that the language has no use for, and of one in a place where it never stands.
ALIEN, MISPLACED = 13.0, 6.0
_LETTER = r"[^\W\d_²³¹¼½¾ºªµ]"
_SYMBOLS = dict.fromkeys("’“”–—…€£°«»\xa0", 3.0) | dict.fromkeys("‘„•·¥§©®™±×÷½¼¾²³µ¡¿ºª№‚´¢،؛؟", 5.0)
_MISPLACED_SYMBOL = re.compile(
    rf"(?<={_LETTER})[“”„‚‘•€£¥§©®™±×÷°«»²³ºª´¢](?={_LETTER})"
    rf"|[£¥©®™±½¼¾²³ºª¢§](?={_LETTER})"
    rf"|(?<={_LETTER})[£¥±½¼¾¡¿µ„‚¢§¹‘]"
    rf"|(?<={_LETTER}{{3}})[²³ºª]"
)
_WORDS_OF_ONE_LETTER = "àáåéèíóøúįőµºª"
_ABBREVIATIONS = re.compile("(?:[kcdm]?m|ft|in)[²³]|[nN]º|µ[mgls]|°[CF]")
_BESIDE_LATIN = re.compile(rf"(?<=[a-zA-Z])(?![a-zA-Z]){_LETTER}|(?![a-zA-Z]){_LETTER}(?=[a-zA-Z])")
_AFTER_ACCENT = re.compile(rf"(?<=[^\x00-\x7f])(?<={_LETTER})(?![a-zA-Z]){_LETTER}")


@dataclass(frozen=True)
class Alphabet:
    #: Those outside ASCII, in lower case, the commonest first.
    letters: str
    #: The cost of a file being in this language at all.
    rarity: float
    #: Matches what its spelling does not allow, in lower case.
    never: str = "(?!)"

    @cached_property
    def _is_latin(self) -> bool:
        return unicodedata.name(self.letters[0]).startswith("LATIN")

    @cached_property
    def _costs(self) -> dict[str, float]:
        count = len(self.letters)
        weights = [math.exp(-min(4, count / 3) * rank / count) for rank in range(count)]
        total = sum(weights) + 0.5
        costs = {
            letter: math.log(total / weight) for letter, weight in zip(self.letters, weights, strict=True)
        }
        capitals = {letter.upper(): cost + 0.5 for letter, cost in costs.items()}
        return _SYMBOLS | capitals | costs

    @cached_property
    def _never(self) -> re.Pattern[str]:
        return re.compile(self.never)

    def cost(self, word: str) -> float:
        if _ABBREVIATIONS.fullmatch(word):
            return 2
        cost = sum(self._costs.get(character, ALIEN) for character in word if not character.isascii())
        faults = len(self._never.findall(word.lower())) + _faults(word)
        if self._is_latin:
            faults += len(word) == 1 and word.isalpha() and word.lower() not in _WORDS_OF_ONE_LETTER
            return cost + MISPLACED * faults + 2.5 * len(_AFTER_ACCENT.findall(word))
        return cost + MISPLACED * (faults + len(_BESIDE_LATIN.findall(word)) + (len(word) == 1) / 3)


@lru_cache(maxsize=1024)
def _faults(word: str) -> int:
    """Symbols inside a word, and changes of case that are not at its start."""
    rises = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))
    falls = sum(
        a.isupper() and b.isupper() and c.islower() and c != "ß" and not (a + b + c).isascii()
        for a, b, c in zip(word, word[1:], word[2:], strict=False)
    )
    return len(_MISPLACED_SYMBOL.findall(word)) + rises + falls


@dataclass(frozen=True)
class Ideographs:
    """The standards sort their everyday characters into one range."""

    encoding: str
    everyday: tuple[bytes, bytes]
    rarity: float
    #: Some of the commonest characters, which tell the standards apart.
    commonest: str
    has_kana: bool = False

    def cost(self, word: str) -> float:
        inside_latin = len(re.findall(r"[a-zA-Z][^\x00-\x7f]|[^\x00-\x7f](?=[a-zA-Z])", word))
        return 2.5 * inside_latin + sum(
            self._cost(character) for character in word if not character.isascii()
        )

    def _cost(self, character: str) -> float:
        if (
            character in self.commonest
            or character in "、。，．・：；？！「」『』（）【】《》〜～ー々“”‘’…—\u3000"
        ):
            return 4.5
        if self.has_kana and ("\u3041" <= character <= "\u30fa" or "\uff66" <= character <= "\uff9f"):
            return 4.0 if character < "\uff66" else 4.5
        code = character.encode(self.encoding, "ignore")
        if self.everyday[0] <= code < self.everyday[1]:
            return 7.5 if code[1:] > b"\x7f" else 6.5  # A second byte in ASCII is free in the other readings.
        return 9 if "\uff01" <= character <= "\uff5e" else ALIEN + 2


_V = "aeiouy"
WESTERN = (
    Alphabet(
        "éèàêçôîâùûëïœüÿ",
        0,
        rf"ç(?![aouâû'’]|$)|^[èùëï]|è[{_V}]|[èêîôû]$|à\w|ù\w|(?<!o)ù|(?<![{_V}])ï|ê[^tmnclvpq]",
    ),  # French
    Alphabet("üäößé", 0, "^ß"),  # German
    Alphabet("óíáéñúü", 0, rf"ñ(?![{_V}áéíóú])"),  # Spanish
    Alphabet(
        "ãçáéíóõêúâôà", 0.5, "ã(?![oes]|$)|õ(?!e)|ç(?![aouãõáóúâô])|^[çãõ]|ê(?![nsmvl]|$)"
    ),  # Portuguese
    Alphabet("àèùòéì", 1, r"[àèùòì]\w|[aeo][àèùòì]"),  # Italian
    Alphabet("óéàèíçòúïü", 3, r"^[çï]|è[aeou]|(?<![aeiou])ï|ò$"),  # Catalan
    Alphabet("ëéïèöü", 2, r"^[ëïè]|(?<![aeiou])[ëï]|è[aeiou]"),  # Dutch
    Alphabet("äöåéü", 1),  # Swedish
    Alphabet("øåæé", 1, "æ$|(?<=[aeiou])[æø]|[æø][aiou]"),  # Danish and Norwegian
    Alphabet("äöåšž", 2),  # Finnish
    Alphabet("äõüöšž", 3.5, "õ$"),  # Estonian
    Alphabet("ðáíóþæöúéý", 3.5, r"^ð|(?<=[aeiouý])þ|þ$|ý$"),  # Icelandic
    Alphabet("ëç", 5),  # Albanian
)
CENTRAL = (
    Alphabet("łęąóżśćńź", 1.5, f"^[ęąń]|[śćńź][{_V}]|łi|[ęą]s$|[ęą][{_V}]|(?<=[aeouy])[ęą]"),  # Polish
    Alphabet("íáěéřžýčšůúňťďó", 2, f"^[ěůý]|(?<![bdfmnptv])ě|[ňťď][ei]|ř[yý]|(?<=[{_V}])ů"),  # Czech
    Alphabet("áíýčžéúšťľôňóäďĺŕ", 3, "^[ýĺŕ]|(?<=[aeiou])[ĺŕ]|[ĺŕ]$"),  # Slovak
    Alphabet("éáőöóíüúű", 2.5),  # Hungarian
    Alphabet("čšžćđ", 2.5),  # Croatian, Serbian and Slovene
    Alphabet("ăţîşâ", 2.5, "ăo|ţ[^aeiouăâ]"),  # Romanian
)
TURKISH = (Alphabet("ıüşçğöİâîû", 2, r"^ğ|(?<![aeıioöuüâ\u0307])ğ|[aeiou]ı|ı[aeiou]|[eouöü][^aeıiouöü]+ı"),)
BALTIC = (
    Alphabet("šėųžįąūčę", 3.5, "^[ųę]|[ąę](?![szžt]|$)|č(?![iey])|(?<=[aeou])[ėąęų]"),  # Lithuanian
    Alphabet("āēīšūņļžķģč", 3.5, "[āēīū][aeiou]|(?<=[eiou])[āēī]"),  # Latvian
    Alphabet("äõüöšž", 4, "õ$"),  # Estonian
)
CYRILLIC = (
    Alphabet(
        "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъ",
        1.5,
        r"^[ьыъ]|[аеиоуыэюяй][ьыъ]|[^\W\dаеиоуыэюяё]й|[^\W\d_a-zаеиоуыэюяёь]{5}",
    ),  # Russian
    Alphabet("оаниівтерскдлумпязьбгчхйцжюшїєщфґ", 3, "^[ьи]|[аеиіоуюя]ь"),  # Ukrainian
    Alphabet("аеиотнрсвлкдпмзяъгубчцжйщшхфюь", 4),  # Bulgarian
    Alphabet("аиоенрстјвдукмлпзгбчшцњћжхљфђџѓќѕ", 4),  # Serbian and Macedonian
    Alphabet("анірыеклсдтвуямпзоцьўбгйчэхшюжфё", 5, "^[ьы]"),  # Belarusian
)
GREEK = (
    Alphabet("αοτεινρσπκμηυλςίάόέγδήωύχθφώβξζψϊΐϋ", 3, r"ς\w|σ(?<=\w\w)(?<!\wσσ)$|[άέήίόύώ]\w*[άέήίόύώ]"),
)
HEBREW = (Alphabet("יוהלרתבמאשנםעדקחפסכןגטצזךףץ", 4, r"[םןךףץ]\w|\w[מנכצ]$"),)
ARABIC = (
    Alphabet("اليمونرتبةدعسفهكقحأجشصطخإىزضثذغئءظآؤپچکگژ\u064b\u064f\u0651\u064e\u0650\u0652", 4, r"[ةى]\w"),
)
THAI = (
    Alphabet("านรอ่กเง้มัยลวดีทสิตะบปไค็แหขพจใช์ืูุำโผึถซณศษญธฟภำฉฐๆฝฮ๊ฤฏ๋ฎฑฒฬฆฯ", 5, "^[ะ-ฺ็-์]|[เ-ไ](?![ก-ฮ])|[ะาำ][ัิ-ฺ็-์]"),
)
SIMPLIFIED = (
    Ideographs(
        "gb2312",
        (b"\xb0", b"\xd8"),
        1.5,
        "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用名文件数王李张刘陈北京海市",
    ),
)
TRADITIONAL = (
    Ideographs(
        "big5",
        (b"\xa4", b"\xc7"),
        3,
        "的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子那得於著下自之年過發後作裡用名文件數王李張劉陳北台林市",
    ),
)
_KANJI = "日一人年大本中出見行生分上時田山東京名前者会社品数"
SHIFT_JIS = (Ideographs("cp932", (b"\x88", b"\x99"), 1.5, _KANJI, has_kana=True),)
EUC_JP = (Ideographs("euc_jp", (b"\xb0", b"\xd0"), 4, _KANJI, has_kana=True),)
KOREAN = (
    Ideographs(
        "cp949",
        (b"\xb0", b"\xc9"),
        3,
        "이다는의에을하가고지를로한기은서사니도리자시수대어정있인일스나아해으적습용합름김박최민영동구울부산주화전성상",
    ),
)
