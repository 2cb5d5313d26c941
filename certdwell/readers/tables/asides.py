"""Titles, labels, footers and comments. One that could matter is named in a warning or an error, never just dropped."""

import re
from collections.abc import Collection

from ...errors import InputError, quoted, warn
from .cells import DATE, MINUS

SHOWN = 60  # characters of an aside in a message
NUMBER = re.compile(r"(?<![\w.])\.?[0-9]")  # one that stands alone, unlike that of x1
HARMLESS = re.compile(r"\b[ktn] ?\+ ?1\b|\b1/[a-z]+|(?<=[a-z])\^-?[0-9]\b")  # x(k+1), 1/s, m/s^2
STARRED = re.compile(r"\A[ #%]*\*+ *([^\W\d].*?)\*+[ ,;]*\Z")  # ** Mode 1 **
SIZE = re.compile(r"\b([0-9]{1,3})(?: rows)? ?(?:x|×|by) ?\1\b(?![.^])")
SCALE = re.compile(
    r"""
      [*×÷·]\ *\(?-?\.?[0-9] | [0-9]\ *[*×] | [0-9]\ *x\W*$ | /\ *10+\b                  # * 2, 2 ×, 2 x, / 100
    | (?<![a-z])x\ ?-?(?:10+\b|0?\.[0-9]|1e|1[.,]0)                                      # x100, x 0.5
    | \b10\ ?[\^⁻⁰¹²³⁴⁵⁶⁷⁸⁹] | (?<![\w.])(?:1(?:[.,]0*)?e[-+]?|e[-+])[0-9]+\b              # 10^3, 1e3, E-03
    | \b(?:units?|over|per|in)\b\W*(?:of\W*)?(?:0[.,]0*1|10+)(?:s|ths)?\W*$              # in 1000s
    | (?<![\w-])(?:scal(?:e|ed|ing)|factor|multipl\w*|divi(?:ded?|sor)|times)(?:_\w+)?\b  # scaled by 2
      (?:\W+(?:factor|by|of|is|with|up|down|all|the|matrix|entries|values|each|it|them|a))*\W+[0-9]
    | \bper\ ?(?:cent|mille)\b | \bin\ % | [(\[]%[)\]] | \b(?:hundredth|thousand|million)(?:th)?s\b
    """,
    re.IGNORECASE | re.VERBOSE,
)
RADIUS = re.compile(r"(?:±|\+/?-|\b(?:tolerance|uncertainty)\b)\W*[0-9]", re.IGNORECASE)
SETTING = re.compile(r"\W*(?:time\W+continuous\W*$|sample_time\W+[0-9]|edges\W.*(?:->|→|\bring|\bnone))", re.IGNORECASE)
LOADED = re.compile(r"\b(?:continuous|transposed?|negated|inverse|scaled)\b|\^T\b|->|→", re.IGNORECASE)
DERIVATIVE = re.compile(r"\\dot\b|ẋ|\bx_?dot\b|\bdx\)* ?/ ?\(*dt\b")  # the equation of a continuous-time system
WORD = re.compile(r"[^\s,;|:=\"'()\[\]#%<>→]+")


def mentioned(text: str, names: Collection[str]) -> list[str]:
    """The words of the text that are modes' names, in any letter case."""
    folded = {name.casefold() for name in names}
    words = [text.strip()] if text.strip().casefold() in folded else WORD.findall(text.replace("->", " "))
    return [word for word in words if word.casefold() in folded]


def account_for(place: str, text: str, names: Collection[str] = (), role: str = "a title") -> None:
    """Passes over text that is not data: in silence only if it has no number, mode name or telling word in it."""
    shown = quoted(text.strip(" \t,;|"), SHOWN)
    undated = DATE.sub("0", text[:10_000].translate(MINUS))
    bare = HARMLESS.sub("", SIZE.sub("", STARRED.sub(r"\1", undated)))
    if SCALE.search(bare):
        raise InputError(f"{place}: {shown} looks like a scale factor, which would be lost; multiply it in")
    if role != "a comment" and RADIUS.search(bare):
        raise InputError(f"{place}: {shown} looks like an uncertainty, which would be lost; give it with --tolerance")
    if role != "a comment" and SETTING.match(bare):
        raise InputError(f"{place}: {shown} looks like a setting, which a table cannot hold; give it as an option")
    if DERIVATIVE.search(bare):
        warn(f"{place}: {shown} was taken for {role}, and does not set continuous time, as --time continuous does")
    elif (role != "a name" and NUMBER.search(bare)) or LOADED.search(bare) or mentioned(bare, names):
        warn(f"{place}: {shown} was taken for {role}, and has no effect")
