"""One step as it is worked by hand: symbols, then numbers, then the result, and why this case holds."""

from collections.abc import Hashable, Iterable, Iterator, Mapping

from normcheck.language import syntax
from normcheck.language.syntax import Expression
from normcheck.reports.blocks import Grid, Inline, Maths, Rich, Status, Step, joined
from normcheck.reports.formulas.boxes import EQUALS, Atom, Result, Row, stages
from normcheck.reports.formulas.layout import bare
from normcheck.reports.numbers import decimals_of
from normcheck.reports.outline import lists
from normcheck.reports.outline.branches import Term, constant, taken
from normcheck.reports.outline.lookups import Lookups, arguments_of
from normcheck.reports.outline.reasons import Reasons, is_numeric, key_of, terms_of, trees
from normcheck.reports.wording import Entry, Wording, parsed, tone_of

Remarks = Iterator[Rich | Grid]
_NOWHERE = (0, 0)


def is_unknown(step: Entry) -> bool:
    return "state" in step and step["value"] is None and "summary" not in step


def significant_for(check: Entry) -> int:
    """A check that only just fails must not show its demand and capacity as equal."""
    is_close = check["status"] == "fail" and (check["utilisation"] or 2) < 1.002
    return decimals_of(check["utilisation"]) + 3 if is_close else 4


def _quotient(top: Expression, bottom: Expression) -> Expression:
    def kept_whole(tree: Expression, loose: str) -> Expression:
        is_loose = isinstance(tree, syntax.Conditional) or (isinstance(tree, syntax.Binary) and tree.operator in loose)
        return syntax.Brackets(_NOWHERE, tree) if is_loose else tree

    return syntax.Binary(_NOWHERE, "/", kept_whole(top, "+-"), kept_whole(bottom, "+-*/"))


class Working:
    """Works the steps of one trace. Unless `thorough`, a reason that is a word or a flag is given only once."""

    def __init__(self, trace: Entry, say: Wording, anchors: Mapping[str, str], thorough: bool = False) -> None:
        self.trace, self.say, self.anchors, self.thorough = trace, say, anchors, thorough
        self.steps: dict[str, Entry] = {step["id"]: step for step in trace["steps"]}
        self.said: set[Hashable] = set()
        self.owner: Entry | None = None  # the function of the step before, if that was one of its own
        self.setter = say.setter(trace["ruleset"])
        self.known: dict[str, Entry] = {}
        self.links: dict[str, str] = {}
        self.primes: dict[str, int] = {}
        for step in reversed(trace["steps"]):
            if former := self._former(step):
                self.primes[former["id"]] = self.primes.get(step["id"], 0) + 1

    def _former(self, step: Entry) -> Entry | None:
        """The step that `replaced` stands for in this one's formula."""
        used = (self.steps[name] for name in step["uses"] if "@" in name and name in self.steps)
        return next((each for each in used if (each["name"], each["scope"]) == (step["name"], step["scope"])), None)

    def look_from(self, chain: list[Entry]) -> Reasons:
        """Takes each name to mean what it does in these steps."""
        used = [self.steps[name] for step in chain for name in step["uses"] if name in self.steps]
        self.known = {step["name"]: step for step in used if step["kind"] != "call"}
        if former := self._former(chain[0]):
            self.known["replaced"] = former
        self.links = {name: self.anchors[step["id"]] for name, step in self.known.items() if step["id"] in self.anchors}
        callers = [self.steps.get(step.get("within", ""), {}) if step["kind"] == "local" else step for step in chain]
        own = [name for caller in callers for name in caller.get("arguments", ())]
        own += [step["name"] for step in (*chain, *used) if step["kind"] == "local"]
        self.setter = self.say.setter(self.trace["ruleset"], frozenset(own))
        self.setter.replaced = (former["name"], self.primes[former["id"]]) if former else None
        return Reasons(self.say, self.setter, self.known, self.links)

    def value(self, chain: list[Entry], within: str | None = None) -> Step:
        """`chain` is a step, then each function call that is the whole of the one before."""
        say, step, last = self.say, chain[0], chain[-1]
        reasons = self.look_from(chain)
        rows: list[Row] = [self._head(step)]
        why: list[Term] = []
        grids: list[Grid] = []
        for each, called in zip(chain, [*chain[1:], None], strict=True):
            why += terms_of(each.get("when"))
            if "formula" in each:
                formula, numbers, chosen = taken(*trees(each))
                why += (term._replace(is_inline=True) for term in chosen)
                if called is None or called["arguments"]:  # otherwise the function's formula says it all
                    rows += self._worked(each, formula, numbers, each is last, why)
                if called is None and "lookups" not in each and not isinstance(numbers, syntax.Name | syntax.Subscript):
                    grids += lists.lists_read(numbers, self.known, say, self.setter, self.links)
        result: Rich = "?" if is_unknown(step) else say.value(step)
        shown: Row = (Atom("word", str(result)),)
        is_labelled = step.get("label") or step.get("labels")
        if not (is_unknown(step) or "summary" in step or is_labelled):
            result, shown = say.amount(step["value"], step["unit"]), self.setter.quantity(step["value"], step["unit"])
        elif "min" in step.get("summary", ()):
            shown = self._range(step)
        row = (*stages(stage for stage in rows if stage != shown), EQUALS, Result(shown))
        is_word = say.typeset and is_labelled and not any(rows[1:])
        entries = {each["entry"]: None for each in last.get("lookups", ()) if isinstance(each.get("entry"), str)}
        about = next(filter(None, (say.say(each["about"]) for each in chain)), "")
        if owner := self.steps.get(step.get("within", "")) if step["kind"] == "local" else None:
            about = f"{say.say(owner['about'])}: {say('a step', 'промежуточная величина')}" * (owner is not self.owner)
        self.owner = owner
        cited = dict.fromkeys((each["clause"], each.get("ref")) for each in chain if step["kind"] != "local")
        cited = {pair: None for pair in cited if pair[1] or sum(other[0] == pair[0] for other in cited) == 1}
        return Step(
            about + "".join(f" ({entry})" for entry in entries),
            "; ".join(filter(None, (say.cite(*pair, within) for pair in cited))),
            result if is_word else joined([Maths(row, self.links), say.say(step.get("sign"))], ", "),
            [
                *(self._since(why, reasons, "other_cases" in last) if why else self._otherwise(last, reasons)),
                *grids,
                *self._cases(last),
                *self._remarks(chain, reasons),
                *self._state(step),
            ],
            result,
            cited=self._cited(step["clause"], step.get("ref")),
            anchor=self.anchors.get(step["id"], ""),
        )

    def check(self, step: Entry, check: Entry, within: str | None = None) -> Step:
        say, ratio = self.say, check["utilisation"]
        reasons = self.look_from([step])
        why = terms_of(check.get("when"))
        equation: list[Rich] = []
        if row := self._ratio(check, why):
            if ratio is not None:
                mark = self.setter.operator(">" if check["status"] == "fail" else "<=")
                row += (EQUALS, Result((Atom("number", say.utilisation(ratio)), mark, Atom("number", "1"))))
            equation.append(Maths(row, self.links))
        elif "require" in check:
            equation.append(reasons.told(terms_of(check["require"], check["status"] != "fail")))
        remarks = [*self._since(why, reasons), *self._remarks([step], reasons)]
        if item := check.get("item"):
            places = ", ".join(f"{name}[{number}]" for name, number in item.items())
            remarks.append(f"{say('the worst item', 'определяющая позиция')}: {places}")
        remarks += [say.say(check["reason"])] if "reason" in check else []
        return Step(
            say.say(check["about"]),
            say.cite(check["clause"], check["ref"], within),
            joined([*equation, say.badge(check["status"])], ": " if not say.typeset else "\u2003"),
            remarks,
            say.ratio(ratio, check["status"]),
            tone_of(check["status"]),
            self._cited(check["clause"], check["ref"]),
            self.anchors.get(step["id"], ""),
        )

    def scope(self, scope: str) -> Rich:
        say, entry = self.say, self.trace["scopes"][scope]
        own: Rich = say.say(entry["about"]) or entry["label"]
        if not entry["about"] and isinstance(changes := parsed(f"_({entry['label']})"), syntax.Call):
            setter = say.setter(self.trace["ruleset"])
            rows = ((*setter.name(key), setter.operator("=="), *setter.formula(tree)) for key, tree in changes.keywords)
            own = [say("With ", "При "), Maths(setter.listed(rows))] if changes.keywords else own
        return joined([self.scope(entry["within"]) if entry["within"] else "", own])

    def _cited(self, clause: str | None, ref: str | None) -> str:
        return ". ".join(filter(None, [self.say.cite(clause, ref), self.say.title(self.trace["ruleset"], clause)]))

    def _head(self, step: Entry) -> Row:
        head = self.setter.name(step["name"], self.primes.get(step["id"], 0))
        arguments = [self.setter.name(name) for name in step.get("called_with") or step.get("arguments", ())]
        return head + self.setter.fenced(self.setter.listed(arguments)) if arguments else head

    def _range(self, step: Entry) -> Row:
        summary = step["summary"]
        least = self.setter.quantity(self.say.converted(summary["min"], step["unit"])[0], "")
        start = (*least, Atom("keyword", "…")) if summary["min"] != summary["max"] else ()
        return (*start, *self.setter.quantity(summary["max"], step["unit"]), Atom("unit", f"({self.say.count(step)})"))

    def _otherwise(self, step: Entry, reasons: Reasons) -> Remarks:
        """A constant that is the last of several cases. The log has what the others read, but not their conditions."""
        is_constant = "formula" in step and constant(trees(step)[0]) is not None
        read = [self.steps[name] for name in step["uses"] if name in self.steps] if is_constant else []
        if not step.get("limits") and (told := joined(map(reasons.fact, read))):
            yield [self.say("the general case; ", "общий случай; "), *told]

    def _worked(
        self, step: Entry, formula: Expression, numbers: Expression, is_last: bool, why: list[Term]
    ) -> list[Row]:
        """The formula and its numbers, where they say more than the result does."""
        if constant(formula) is not None:
            return []
        if lookup := self._whole_lookup(step, formula):
            return [] if "catalogue" in lookup or arguments_of(lookup, formula) else [self.setter.formula(formula)]
        if isinstance(step["value"], bool):
            why += terms_of(step, step["value"])
            return []
        if isinstance(formula, syntax.Comparison | syntax.Logic):
            return [self.setter.fenced(self.setter.formula(formula))]
        is_said = not is_last or numbers is formula or constant(numbers) is not None
        rows = [self.setter.formula(formula), () if is_said else self.setter.formula(numbers, 4)]
        return [self.setter.fenced(row) if row and isinstance(formula, syntax.Conditional) else row for row in rows]

    def _whole_lookup(self, step: Entry, formula: Expression) -> Entry | None:
        name = formula.name.rpartition(".")[2] if isinstance(formula, syntax.Call) else None
        found = [
            each
            for each in step.get("lookups", ())
            if name == each.get("table", each.get("catalogue")).rpartition(":")[2]
        ]
        return found[-1] if found else None

    def _ratio(self, check: Entry, why: list[Term]) -> Row:
        sides = [check[key] for key in ("demand", "capacity", "ratio") if key in check]
        worked = [taken(*trees(side)) for side in sides]
        why += [term for _, _, chosen in worked for term in chosen]
        if len(sides) == 1:
            formula, numbers, _ = worked[0]
            is_said = constant(numbers) is not None or numbers is formula
            return stages([self.setter.formula(formula), () if is_said else self.setter.formula(numbers, 4)])
        if not sides:
            return ()
        values = [
            self._literal(side["value"], check["unit"]) or (formula if _is_single(formula) else numbers)
            for side, (formula, numbers, _) in zip(sides, worked, strict=True)
        ]
        put_in = [value if _is_single(each[0]) else each[1] for value, each in zip(values, worked, strict=True)]
        formulas = self.setter.formula(_quotient(worked[0][0], worked[1][0]))
        significant = significant_for(check)
        return stages([formulas, *(self.setter.formula(_quotient(*pair), significant) for pair in (put_in, values))])

    def _literal(self, value: float | None, unit: str) -> Expression | None:
        return None if value is None else syntax.Number(_NOWHERE, value, unit, "")

    def _since(self, why: list[Term], reasons: Reasons, for_some: bool = False) -> Remarks:
        """Comparisons and flags that hold make a sentence; the others, and the choices made, follow it."""
        told: dict[Hashable, tuple[bool, Rich]] = {}
        for term in why:
            is_flag = isinstance(term.formula, syntax.Name)
            is_routine = isinstance(term.formula, syntax.Call) or (is_flag and not (term.holds or term.is_inline))
            if self.thorough or not is_routine:
                reason = reasons.term(term)
                key = key_of(reason)
                if self.thorough or is_numeric(term) or key not in self.said:
                    told[key] = term.holds if is_flag else is_routine or is_numeric(term), reason
        self.said.update(told)
        sentence = joined(reason for is_clause, reason in told.values() if is_clause)
        opening = self.say("where ", "при ") if for_some else self.say("since ", "так как ")
        choices = (reason for is_clause, reason in told.values() if not is_clause)
        if listed := joined([[opening, *sentence] if sentence else "", *choices]):
            yield listed

    def _cases(self, step: Entry) -> Remarks:
        """A list whose items take different cases, or have a formula each."""
        say = self.say
        for case in step.get("other_cases", ()):
            if formula := parsed(case.get("formula")):
                when = parsed(case.get("when", {}).get("formula"))
                where: list[Inline] = [say(" where ", " при "), Maths(self.setter.formula(when))] if when else []
                yield [
                    say("other items: ", "для других позиций: "),
                    Maths(self.setter.formula(formula), self.links),
                    *where,
                ]
        yield from lists.worked_items(step, say, self.setter, self.links)

    def _remarks(self, chain: list[Entry], reasons: Reasons) -> Remarks:
        say, lookups = self.say, Lookups(self.say, self.setter, self.known, self.links)
        for step in chain:
            formula = taken(*trees(step))[0] if step.get("lookups") and "formula" in step else None
            whole = formula and self._whole_lookup(step, formula)
            for lookup in step.get("lookups", ()):
                yield from lookups.remarks(lookup, formula if lookup is whole else None) if "table" in lookup else ()
            yield from self._limits(step.get("limits", ()), reasons)
            yield from (f"{say('note', 'примечание')}: {say.say(words)}" for words in step.get("notes", ()))
            yield from (
                f"{say('our convention', 'принято нами')}: {say.say(words)}" for words in step.get("conventions", ())
            )
        if any(step.get("evidence") == "recalled" for step in chain):
            yield Status(say("recalled, not read in print", "записано по памяти"), "open")
        if chain[0].get("origin") == "default":
            yield say("by default", "по умолчанию")

    def _limits(self, limits: Iterable[Entry], reasons: Reasons) -> Remarks:
        """Those that are passed, and the figures of those that hold, each once."""
        held: list[Rich] = []
        for limit in limits:
            if limit["holds"] is False:
                yield [
                    self.say("past the limit: ", "за пределом применимости: "),
                    *reasons.told(terms_of(limit, False)),
                ]
            elif (
                limit["holds"]
                and limit["substituted"]
                and (key := f"{limit['formula']}{limit['substituted']}") not in self.said
            ):
                self.said.add(key)
                held.append(reasons.told(filter(_bounds_a_figure, terms_of(limit))))
        opening, held = self.say("within the limits: ", "в пределах применимости: "), list(filter(None, held))
        if len(held) > 2:
            yield from (opening, *held)
        elif held:
            yield [opening, *joined(held)]

    def _state(self, step: Entry) -> Remarks:
        if "reason" in step:
            status = "out_of_scope" if step["state"] == "out_of_scope" else "undetermined"
            yield [self.say.badge(status), f": {self.say.say(step['reason'])}"]


def _bounds_a_figure(term: Term) -> bool:
    """That a length is positive goes without saying."""
    return is_numeric(term) and not any(constant(side) == 0 for side in getattr(term.formula, "operands", ()))


def _is_single(tree: Expression) -> bool:
    """A name, or its size: the value says all that the numbers put in would."""
    tree = bare(tree)
    is_size = isinstance(tree, syntax.Call) and tree.name == "abs" and _is_single(tree.arguments[0])
    return is_size or isinstance(tree, syntax.Name)
