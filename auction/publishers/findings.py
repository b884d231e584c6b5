"""What an audit says of each thing that it looks at."""

from collections import Counter
from collections.abc import Iterable

AGREES, DIFFERS, UNCHECKED = "agrees", "differs", "cannot be checked"

Finding = dict[str, object]  # a row of the audit's table


def counts(findings: Iterable[Finding], *keys: str) -> list[dict[str, object]]:
    tally = Counter(tuple(str(finding.get(key) or "") for key in keys) for finding in findings)
    return [dict(zip(keys, key, strict=True)) | {"count": tally[key]} for key in sorted(tally)]
