"""Which of the clauses left to the checker have been confirmed. A confirmation never changes a verdict."""

from collections.abc import Sequence

from normcheck.design.model import Confirmation
from normcheck.log.values import Entry
from normcheck.texts import text

_GROUPING = text(
    "The forces are the same, but the stamp does not cover how their rows now make combinations.",
    "Усилия те же, но отпечаток не учитывает, как их строки теперь собраны в сочетания.",
)


def signed(entry: Entry, records: Sequence[Confirmation]) -> Entry:
    """An element's entry with its confirmations. One made for other facts has lapsed."""
    left = {each["clause"] for key in ("judgement", "gaps") for each in entry[key]}
    judged = [
        record._asdict() | (_standing(record, entry) if record.clause in left else {"status": "not_needed"})
        for record in records
    ]
    confirmed = {record["clause"] for record in judged if record["status"] == "confirmed"}
    marked = {
        key: [each | {"confirmed": each["clause"] in confirmed} for each in entry[key]] for key in ("judgement", "gaps")
    }
    return entry | marked | {"confirmations": judged}


def _standing(record: Confirmation, entry: Entry) -> Entry:
    if entry["facts_hash"].startswith(record.facts):
        return {"status": "confirmed"}
    if not entry.get("ungrouped_hash", "").startswith(record.facts):
        return {"status": "lapsed"}
    # A stamp of the rows alone is enough unless a check joins the rows of a combination.
    joins_rows = any(check["scope"] == "member" for check in entry["checks"].values())
    return {"status": "lapsed", "cause": _GROUPING} if joins_rows else {"status": "confirmed"}
