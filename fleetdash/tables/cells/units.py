"""Units of measure in headers and cells. Nothing is converted: a unit is only a label."""

import re
import unicodedata

TIME_UNITS = {
    word: unit
    for unit, words in {
        "h": "h hr hrs hour hours fh efh hh:mm h:mm ч час часы часов ч:мм чч:мм год години годин",
        "cycles": "cycle cycles cyc fc efc csn cso цикл циклы циклов цикли циклів",
        "kilocycles": "kilocycles",
        "megacycles": "megacycles",
        "landings": "landings ldg ldgs посадки посадок",
        "flights": "flights sorties полеты полёты полетов польоти польотів",
        "starts": "starts запуски запусков",
        "operations": "operations actuations",
        "revolutions": "revolutions revs",
        "days": "day days дни дней сутки сут дні днів доби діб",
        "weeks": "week weeks недели недель тижні",
        "months": "month months месяцы месяцев мес місяці місяців",
        "years": "years лет роки років",
        "min": "min minutes мин хв",
        "s": "s sec seconds сек",
        "km": "km kms kilometres kilometers км",
        "miles": "mi mile miles mileage миль мили",
    }.items()
    for word in words.split()
}
_OTHER_UNITS = {
    word: group.split()[0]
    for group in [
        *("mm мм", "cm см", "m м", "μm um мкм micron microns", "in inch inches", "mil mils thou", "mm2 мм2"),
        *("bar бар", "mbar", "psi", "pa па", "kpa кпа", "mpa мпа", "atm атм", "mmhg"),
        *("°c c °с degc", "°f degf", "k", "° deg град", "% pct percent", "ppm", "ips", "db дб", "rpm", "hz гц"),
        *("g г", "kg кг", "mg мг", "lb lbs", "n н", "kn кн", "nm n·m нм н·м", "l л", "ml мл"),
        *("v в", "mv мв", "a а", "ma ма", "w вт", "kw квт", "ω ohm ом", "mω mohm мом", "ms мс"),
    ]
    for word in group.split()
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[（]([^()\[\]（）]*)[)\]）]")
_AFTER_COMMA = re.compile(r"(.*),\s*([^,]+)")


def known_unit(text: str) -> str | None:
    """One spelling for each unit, or None if the text is not a unit."""
    word = unicodedata.normalize("NFKC", text).casefold().replace(" ", "").strip("()[].")
    top, slash, bottom = word.partition("/")
    if slash:
        top_unit = known_unit(top) or (top if top in ("кгс", "kgf", "об") else None)
        return top_unit and f"{top_unit}/{TIME_UNITS.get(bottom) or _OTHER_UNITS.get(bottom, bottom)}"
    return TIME_UNITS.get(word) or _OTHER_UNITS.get(word)


def same_unit(first: str, second: str) -> bool:
    return (known_unit(first) or first.casefold()) == (known_unit(second) or second.casefold())


def split_unit(label: str) -> tuple[str, str]:
    """Take the unit off "Play (mm)" or "Play, mm". In "Play (left)" the bracket is part of the name."""
    for pattern in (_BRACKETED, _AFTER_COMMA):
        if (match := pattern.fullmatch(label)) and match[1] and known_unit(match[2]):
            return match[1].strip(), match[2].strip()
    return label, ""


def without_brackets(label: str) -> str:
    match = _BRACKETED.fullmatch(label) or _AFTER_COMMA.fullmatch(label)
    return match[1].strip() if match and match[1] else label
