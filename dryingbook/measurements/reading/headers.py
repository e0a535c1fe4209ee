"""What a header says its column holds."""

import re
from dataclasses import dataclass
from functools import lru_cache

from dryingbook.measurements.reading.vocabulary import fold, is_only, mentions, words

CONDITIONS = ("temperature", "relative_humidity", "velocity", "thickness")
VALUES = ("moisture", "ratio", "mass", "loss")
CONSTANTS = ("dry_mass", "tare", "initial_moisture", "equilibrium_moisture")
GRAMS_IN = {"kg": 1e3, "mg": 1e-3, "g": 1.0, "lb": 453.59237, "oz": 28.349523125}
TIME_UNITS = ("min", "h", "s", "d")

_NUMBER = r"(?<![\d.,])(\d+(?:[.,]\d+)?)"
_HUMIDITY = r"(?:rh|hr|ur|rf|r\.h\.|relative humidity)"
_SETTINGS = {
    "temperature": rf"{_NUMBER} ?(?:°|deg\w* ?|o(?=c))? ?(c|с|(?<=°)f)(?![^\W_])",
    "relative_humidity": rf"{_NUMBER} ?(%) ?{_HUMIDITY}(?![a-z])"
    rf"|(?<![a-z]){_HUMIDITY}[ =:]*{_NUMBER} ?(%)",
    "velocity": rf"{_NUMBER} ?(m/s|m s-1|mps)(?![a-z])",
    "thickness": rf"{_NUMBER}[ -]?(mm|cm)(?![^\W_])",
}
_CONDITION_UNITS = {
    "temperature": {"°F": r"f|degf|fahrenheit", "K": r"k|kelvin", "°C": r"c|с|oc|degc|celsius"},
    "velocity": {
        "cm/s": "cm s",
        "km/h": "km h",
        "ft/min": "ft min|fpm",
        "m/min": "m min",
        "m/s": "m s|ms|mps|m per s|m sec|м с",
    },
    "thickness": {"mm": "mm|мм", "cm": "cm|см", "in": "inch|inches|in$", "m": "m"},
}


@dataclass(frozen=True)
class Meaning:
    """A quantity ("" if unknown, "other" if known to be of no use), with its unit and basis."""

    quantity: str = ""
    unit: str = ""
    basis: str = ""
    named: bool = True  # False if only a unit or a letter hints at the quantity


def settings(text: str) -> list[tuple[str, float, str]]:
    """The conditions that a name such as "50 °C, 6 mm" states: quantity, number and unit."""
    found = []
    for clause in re.split(r"[;,.] |[()]", fold(text)):
        said = words(clause)
        of_solids = mentions(said, "mass", "moisture") or "matter" in clause
        if mentions(said, "elsewhere", "size") or (mentions(said, "dry", "initial") and of_solids):
            continue
        for quantity, pattern in _SETTINGS.items():
            for match in re.finditer(pattern, clause):
                digits, unit = (group for group in match.groups() if group)
                number = float(digits.replace(",", "."))
                # One of a list, range or product of numbers is not the setting.
                several = re.search(
                    r"\d ?(?:[–/x×±]|and|to|e|y|et|und) ?$", clause[: match.start()]
                )
                if quantity == "temperature":
                    unit = "°F" if unit == "f" else "°C"
                    if "°" not in match[0] and not 25 <= number <= 200:
                        continue  # sample 2C
                    if unit == "°C" and 102 <= number <= 105 and len(said.split()) > 4:
                        continue  # the oven in which the dry mass was found
                is_large = quantity == "thickness" and number > (30 if unit == "mm" else 3)
                if not several and (not is_large or mentions(said, "thickness")):
                    found.append((quantity, number, "m/s" if quantity == "velocity" else unit))
    return found


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    """Read a header by its words and units."""
    header = header[:200].replace("º", "°")
    rest = re.sub("|".join(_SETTINGS.values()), " ", header, flags=re.I)
    found = _meaning(rest)
    # "T = 50 °C" names a run, and so does "Blanched"; "Blanching time" is not our time.
    if found.quantity in {x for x, _, _ in settings(header)} or (
        rest != header and words(rest) == "t"
    ):
        return Meaning(named=False)
    if found.quantity in ("time", *CONDITIONS) and mentions(words(rest), "elsewhere"):
        return Meaning("other")
    return Meaning("other") if rest == header and mentions(words(rest), "size") else found


def _meaning(header: str) -> Meaning:
    text, said = fold(header), words(header)
    percent = "%" if re.search(r"%|\b(percent\w*|pct|100 g)\b", said) else ""
    mass_unit = mentions(said, *GRAMS_IN) or ""
    of_sample = mass_unit or percent or mentions(said, "mass", "moisture", "ratio")
    per_time = re.search(r"(/|\bper )[^/]*\b(min|h|hr|s)\b|\b(min|h|s) ?\^?-1", text)
    # Std is the German hour as well as a standard deviation, and sem is Portuguese for without.
    spread = mentions(said, "spread") and not mentions(said, "time") and "sem " not in said
    if (spread and not ("±" in text and said.split()[0] != "sd")) or text.endswith("±"):
        return Meaning("other")
    if mentions(said, "derived") or (of_sample and per_time):
        return Meaning("other")
    return (
        _condition(said, text, percent, bool(mass_unit))
        or _amount(header, said, percent, mass_unit)
        or _time(header, said, text)
        or Meaning("label" if mentions(said, "label", "container") else "", percent, named=False)
    )


def _condition(said: str, text: str, percent: str, weighed: bool) -> Meaning | None:
    def unit_of(quantity: str) -> str:
        units = _CONDITION_UNITS[quantity].items()
        return next((unit for unit, form in units if re.search(rf"\b({form})\b", said)), "")

    if mentions(said, "water_activity"):
        return Meaning("water_activity", percent)
    in_air = mentions(said, "humidity") or (mentions(said, "moisture") and mentions(said, "air"))
    if mentions(said, "db", "wb") or "kadar air" in said:  # in Indonesian, air is water
        in_air = None
    if weighed and re.search(r"\b(air|abs\w*) humidity\b", said):
        return Meaning("other")
    if weighed or mentions(said, "ratio", "mass"):
        return None
    if mentions(said, "relative_humidity") or in_air or (percent and "hr" in said.split()):
        return Meaning("relative_humidity", percent)
    degrees = re.search(r"°|\b(deg ?[cf]|celsius)\b|[(\[](o?c|k)[)\]]|^t[ _/]+[ck]$", text)
    degrees = degrees or re.fullmatch(r"t ?(air|db|in|inlet|oven)", said)
    if degrees or (mentions(said, "temperature") and not mentions(said, "min", "h", "s")):
        of_product = mentions(said, "product") and not mentions(said, "air")
        return Meaning("other") if of_product else Meaning("temperature", unit_of("temperature"))
    if mentions(said, "velocity") or re.search(r"\bm/s\b|\bm s-1|[a-z]_m_s$|^v([ _]?air)?$", text):
        # A fan's setting or a flow of air is no velocity.
        if not unit_of("velocity") and (percent or re.search(r"\(|\[|\bfan\b", text)):
            return Meaning("other")
        return Meaning("velocity", unit_of("velocity"))
    if mentions(said, "thickness"):
        return Meaning("thickness", unit_of("thickness"))
    return None


def _amount(header: str, said: str, percent: str, mass_unit: str) -> Meaning | None:
    text = fold(header)
    if mentions(said, "ratio") or re.search(r"\bM ?t? ?/ ?M_?[0o₀]|\([MX]t? ?- ?[MX]e\)", header):
        return Meaning("ratio", percent)
    if re.search(r"\b[mw]t? ?/ ?[mw]_?[0o]", text):
        return Meaning("mass")
    per_mass = re.search(r"\b(k?g|к?г)\b.*(/|\bp[eo]r\b).*\b(k?g|к?г)\b", text.replace("_", " "))
    per_mass = per_mass or re.search(r"\b(k?g k?g|g 100 g|kg \w+ kg)\b", said)
    basis = mentions(_bracketed(text), "wb", "db") or mentions(said, "wb", "db")
    basis = basis or ("db" if per_mass and mentions(said, "dry") else "")
    if mentions(said, "loss"):
        return Meaning("loss", "%") if percent and not basis else Meaning("other")
    symbol = re.match(r"([xmuw])(t|[0oie]|eq)?\b(?: (0|e|eq)\b)?", said)
    is_mass = mentions(said, "mass") or mass_unit
    by_unit = per_mass or (basis and not is_mass and (percent or symbol or len(said) == 2))
    if mentions(said, "moisture") or said == "emc" or by_unit:
        if mass_unit and not per_mass:
            return Meaning("other")
        if not basis and per_mass and symbol and symbol[1] == "x":
            basis = "db"
        index = (symbol[2] or symbol[3] or "") if symbol else ""
        quantity = "moisture"
        if mentions(said, "initial") or index in ("0", "o", "i"):
            quantity = "initial_moisture"
        elif mentions(said, "equilibrium") or index in ("e", "eq"):
            quantity = "equilibrium_moisture"
        return Meaning(quantity, percent or ("kg/kg" if per_mass else ""), basis)
    if is_only(said, "tare") or (is_mass and mentions(said, "tare") and not is_gross(header)):
        return Meaning("mass" if mentions(said, "net") else "tare", mass_unit)
    if not is_mass:
        return None
    if mentions(said, "initial", "water") or (symbol and (symbol[2] or symbol[3]) in ("0", "o")):
        return Meaning("other")
    if mentions(said, "dry"):
        return Meaning("other") if percent else Meaning("dry_mass", mass_unit)
    if mentions(said, "container") and not is_gross(header) and not mentions(said, "net"):
        of_load = mentions(said, "product") or re.search(r"\b(on|per)\b", said)
        return Meaning("tare", mass_unit, named=bool(mentions(said, "mass") and not of_load))
    return Meaning("mass", mass_unit or percent, named=bool(mentions(said, "mass")))


def is_gross(header: str) -> bool:
    """Whether a mass is said to include its tray."""
    said = words(header)
    joined = "+" in header or mentions(said, "gross") or re.search(r"\band\b", said)
    with_tray = joined and mentions(said, "container", "tare")
    return bool(with_tray or re.search(r"\b(gross|brut[a-z]*)\b", said))


def _bracketed(text: str) -> str:
    """The words in brackets. They outrank the others, as in "Hora (min)" or "MC fresh (db)"."""
    return words(" ".join(re.findall(r"[(\[](.*?)[)\]]", text)))


def _time(header: str, said: str, text: str) -> Meaning | None:
    named = bool(mentions(said, "time"))
    if re.search(r"\b(h+|hours?) (mm?|min)\b|\bhhmm", said):
        return Meaning("time", "h:mm")
    if re.search(r"\b(mm?|min) (ss?|sec)\b", said) and ":" in text:
        return Meaning("time", "m:ss")
    bracketed = _bracketed(text)
    unit = mentions(bracketed, *TIME_UNITS) or mentions(said, *TIME_UNITS) or ""
    if "of day" in said:
        unit = ""
    if named and len(said.split()) <= 8:
        return Meaning("time", unit)
    if re.fullmatch(r"[tθτ]( \d+)?", said):
        return Meaning("time", named=False)
    # "Blanched 3 min", "Day 2" and replicate "D" are names, not times.
    is_name = re.search(r"\d", said) or header.strip() in ("D", "H", "S")
    alone = is_only(said, *TIME_UNITS) or bracketed or (len(unit) > 1 and len(said.split()) == 2)
    if unit and (re.match(r"[tθτ]\b", said) or (alone and not is_name)):
        return Meaning("time", unit, named=False)
    return None
