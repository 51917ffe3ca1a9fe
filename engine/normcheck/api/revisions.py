"""Reads one revision of a design: a saved log as it stands, or a design by checking it."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError

from normcheck import files, limits
from normcheck.api.checking import check
from normcheck.api.options import Forces
from normcheck.errors import InputError, Invalid
from normcheck.language import units
from normcheck.log.values import Entry
from normcheck.rules.library import Folders


def _known_unit(unit: str) -> str:
    units.unit(unit)
    return unit


_Verdict = Literal["pass", "fail", "undetermined", "out_of_scope"]
_Unit = Annotated[str, AfterValidator(_known_unit)]
_Plain = float | bool | str | list[Any] | None


class _Part(BaseModel):
    """The models below hold what a comparison reads of a log, and let the rest pass."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False)


class _Text(_Part):
    en: str
    ru: str | None = None


class _Described(_Part):
    about: _Text | None = None
    label: _Text | None = None
    labels: dict[str, _Text] | None = None


class _Value(_Described):
    value: _Plain
    unit: _Unit
    origin: str


class _Check(_Described):
    status: _Verdict
    utilisation: float | None


class _Claim(_Described):
    claimed: _Plain
    unit: _Unit
    status: Literal["agrees", "follows", "differs", "unchecked"]


class _Clause(_Part):
    clause: str
    status: str
    title: _Text | None


class _Confirmation(_Part):
    clause: str
    status: str


class _Element(_Part):
    id: str
    ruleset: str
    verdict: _Verdict
    utilisation: float | None
    values: dict[str, _Value]
    checks: dict[str, _Check]
    claims: dict[str, _Claim]
    judgement: list[_Clause]
    gaps: list[_Clause]
    confirmations: list[_Confirmation] = []


class _Ruleset(_Part):
    title: _Text
    edition: _Text | None
    amendments: list[_Text]
    status: Literal["in_force", "superseded", "not_a_norm"] | None
    superseded_by: str | None
    rules_hash: str
    norms: dict[str, Any]


class _Log(_Part):
    engine: str
    verdict: _Verdict
    elements: list[_Element]
    rulesets: dict[str, _Ruleset]
    force_table: dict[str, Any] = {}


def log_from(path: Path, ruleset: str | None, rules: Folders, forces: Forces | None) -> Entry:
    try:
        saved = _saved(files.read_bytes(path, limits.LOG_BYTES))
    except Invalid as fault:
        raise InputError(fault.at(str(path))) from None
    return saved or check(path, ruleset=ruleset, rules=rules, forces=forces).to_dict()


def _saved(content: bytes) -> Entry | None:
    """None for anything but a log."""
    if not content[:200].decode(files.encoding_of(content), "ignore").lstrip("\ufeff \t\r\n").startswith("{"):
        return None
    log: Entry = files.parse_json(files.decode(content))
    if "elements" not in log or "verdict" not in log:
        return None
    files.require_known_format(log)
    try:
        _Log.model_validate(log)
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"]))
        raise Invalid(
            f"is not a whole log of `normcheck check`: {place} is absent or wrong",
            f"это не полный журнал `normcheck check`: {place} отсутствует или испорчено",
        ) from None
    return log
