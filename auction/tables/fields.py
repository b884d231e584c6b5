"""Fields of the JSON that users send, in files and over HTTP."""

import json
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, PlainSerializer, PlainValidator, WithJsonSchema

from auction import limits
from auction.errors import InputError
from auction.exact.numbers import exact, plain
from auction.market.gasdays import iso_day
from auction.market.names import Vocabulary, own_name

_NESTING = 12


def _amount(value: object) -> Fraction:
    number = exact(value)
    if number < 0:
        raise InputError("a negative number", "Give 0 or more")
    return number


def _name(text: str) -> str:
    if not (name := own_name(text)):
        raise InputError("a value is missing", "Fill it in")
    return name


def _day(value: object) -> date:
    if not isinstance(value, str | date):
        raise InputError("not a date", "Write it like 2019-10-01, in quotes")
    return iso_day(value)


def _decimals(sign: str) -> WithJsonSchema:
    pattern = rf"^{sign}[0-9]{{1,18}}(\.[0-9]{{1,12}})?$"
    return WithJsonSchema({"type": "string", "pattern": pattern})


Amount = Annotated[Fraction, PlainValidator(_amount), PlainSerializer(plain), _decimals("")]
Signed = Annotated[Fraction, PlainValidator(exact), PlainSerializer(plain), _decimals("-?")]
Day = Annotated[date, PlainValidator(_day), PlainSerializer(str), WithJsonSchema({"type": "string", "format": "date"})]
Name = Annotated[
    str, AfterValidator(_name), WithJsonSchema({"type": "string", "minLength": 1, "maxLength": limits.TEXT_LENGTH})
]


Numeral = Annotated[str, Field(pattern=r"^-?[0-9]+(\.[0-9]+)?$")]  # in what we answer
Figure = Annotated[Decimal, WithJsonSchema({"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$"})]
Date = Annotated[str, Field(json_schema_extra={"format": "date"})]
Counter = Annotated[str, "a count or a run's number, as text like every other number"]


def one_of(vocabulary: Vocabulary) -> tuple[AfterValidator, WithJsonSchema]:
    return AfterValidator(lambda text: vocabulary(text)), WithJsonSchema(
        {"type": "string", "enum": list(vocabulary.names)}
    )


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


def parse_json(text: str | bytes) -> object:
    """With exact numbers, and with no key given twice, which a plain parser would let overwrite the first."""

    def once(pairs: list[tuple[str, object]]) -> dict[str, object]:
        found: dict[str, object] = {}
        for key, value in pairs:
            if key in found:
                raise InputError("a key is given twice", "Remove one", value=key)
            found[key] = value
        return found

    too_deep = InputError(f"nested more than {_NESTING} deep", "Check the brackets")
    try:
        document = json.loads(text, parse_float=Decimal, parse_constant=str, object_pairs_hook=once)
    except InputError:
        raise
    except RecursionError:
        raise too_deep from None
    except (ValueError, ArithmeticError) as error:
        problem = f"not valid JSON: {getattr(error, 'msg', 'a number or a character cannot be read')}"
        raise InputError(problem, "Correct it", row=getattr(error, "lineno", None)) from None
    level = [document]
    for _ in range(_NESTING):
        containers = (
            each.values() if isinstance(each, dict) else each for each in level if isinstance(each, dict | list)
        )
        level = [child for children in containers for child in children]
    if level:
        raise too_deep
    return document
