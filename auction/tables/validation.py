"""pydantic's findings as our faults."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from auction import limits
from auction.errors import Fault, InputError

Model = TypeVar("Model", bound=BaseModel)

_WORDING = {
    "missing": ("a value is missing", "Add it"),
    "extra_forbidden": ("unknown field", "Check its spelling"),
}


def validated(model: type[Model], content: object) -> Model:
    try:
        return model.model_validate(content)
    except ValidationError as error:
        raise refusal(error.errors()) from None


def refusal(errors: Iterable[Mapping[str, Any]]) -> InputError:
    faults = []
    for error in errors:
        given, cause = error.get("input"), error.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            problem, remedy = cause.faults[0].problem, cause.faults[0].remedy
        else:
            problem, remedy = _WORDING.get(error["type"], (error["msg"].removeprefix("Value error, "), ""))
        value = None if given is None or isinstance(given, dict | list | bytes) else str(given)[: limits.TEXT_LENGTH]
        faults.append(Fault(problem, remedy, "", None, ".".join(map(str, error["loc"])), value))
    return InputError.of(faults[: limits.FAULTS_OF_A_KIND])
