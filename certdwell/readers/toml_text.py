"""TOML, with every float kept as the text that was written."""

import re
import tomllib
from typing import Any

from ..errors import InputError, printable
from .json_text import plain_minus
from .text import limit

MAX_BYTES = 4 << 20
DEEP_KEY = re.compile(r"""^[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){20}""", re.MULTILINE)


def parse(text: str) -> Any:
    limit(len(text), MAX_BYTES)
    try:
        if DEEP_KEY.search(text):
            raise RecursionError
        return tomllib.loads(plain_minus(text), parse_float=lambda number: number.replace("_", ""))
    except RecursionError:
        raise InputError("the brackets or keys are nested too deeply") from None
    except ValueError as error:
        raise InputError(f"not valid TOML: {printable(str(error).split(';')[0][:200])}") from None
