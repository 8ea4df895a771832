"""The optional statement of conformity: a result, its tolerance and the decision rule."""

from PySide6.QtWidgets import QFormLayout, QGroupBox, QLineEdit

from app.certificate.sections.front import conformity
from app.certificate.statement import state
from app.pages.certificate.naming import choice, entry
from core.errors import InputError
from core.quantities.display import exact_text
from core.quantities.parse import parse_decibels, parse_number, parse_power
from core.records.certificate import CertificateRecord, DecisionRule, Specification
from widgets.controls import label, row

_RULES = {DecisionRule.GUARD_BAND: "Guard band of U", DecisionRule.SIMPLE: "Simple acceptance"}
_EXAMPLES = {"W": "e.g. 95 W", "dB": "e.g. 26 dB", "%": "e.g. 5 %"}


class ConformityForm(QGroupBox):
    """Shows the verdict as the tolerance is typed, since issuing cannot be undone."""

    def __init__(self, record: CertificateRecord) -> None:
        super().__init__("State conformity with a specification")
        self.setObjectName("conformity")
        self.setCheckable(True)
        self._record = record
        self._units: dict[str, str] = {}
        self._result, self._rule = choice("result"), choice("rule")
        for key, results in state(record).items():
            self._units[key] = results[0].figure.unit
            self._result.addItem(results[0].figure.label, key)
        for rule, words in _RULES.items():
            self._rule.addItem(words, rule.value)
        self._result.setCurrentIndex(0)
        self._rule.setCurrentIndex(0)
        self._lower, self._upper = entry("lower"), entry("upper")
        self._lower.setAccessibleName("Lower limit")
        self._upper.setAccessibleName("Upper limit")
        self._reference = entry("reference", hint="e.g. the data sheet")
        self.verdict = label(wrap=True)
        form = QFormLayout(self)
        form.addRow("Result", self._result)
        form.addRow("At least", row(self._lower, label("at most"), self._upper))
        form.addRow("Specified in", self._reference)
        form.addRow("Decision rule", self._rule)
        form.addRow(self.verdict)
        self._fill(record.specification)
        for box in (self._result, self._rule):
            box.currentIndexChanged.connect(self._judge)
        for edit in (self._lower, self._upper):
            edit.textChanged.connect(self._judge)
        self.toggled.connect(self._judge)
        self._judge()

    def specification(self) -> Specification | None:
        """Raises InputError while the tolerance makes no sense."""
        if not self.isChecked():
            return None
        key = self._result.currentData()
        lower, upper = (_limit(edit, self._units[key]) for edit in (self._lower, self._upper))
        if lower is None and upper is None:
            raise InputError("Give the tolerance: a lower limit, an upper limit or both.")
        if lower is not None and upper is not None and lower >= upper:
            raise InputError("The lower limit is not below the upper limit. Correct one of them.")
        return Specification(
            result=key,
            lower=lower,
            upper=upper,
            rule=DecisionRule(self._rule.currentData()),
            reference=self._reference.text().strip(),
        )

    def _fill(self, given: Specification | None) -> None:
        self.setChecked(given is not None)
        if given is None:
            return
        self._result.setCurrentIndex(self._result.findData(given.result))
        self._rule.setCurrentIndex(self._rule.findData(given.rule.value))
        self._reference.setText(given.reference)
        for edit, bound in ((self._lower, given.lower), (self._upper, given.upper)):
            edit.setText("" if bound is None else exact_text(bound, self._units[given.result]))

    def _judge(self) -> None:
        example = _EXAMPLES.get(self._units[self._result.currentData()], "e.g. 0.95")
        self._lower.setPlaceholderText(example)
        self._upper.setPlaceholderText("or blank")
        try:
            record = self._record.model_copy(update={"specification": self.specification()})
        except InputError as error:
            self.verdict.setText(str(error))
        else:
            self.verdict.setText((conformity(record, state(record)) or {}).get("verdict", ""))


def _limit(edit: QLineEdit, unit: str) -> float | None:
    text = edit.text().strip()
    if not text:
        return None
    try:
        if unit == "W":
            return parse_power(text, signed=True)
        if unit == "dB":
            return parse_decibels(text)
        number = parse_number(text.removesuffix(unit or "%"))
    except InputError as error:
        raise InputError(f"{edit.accessibleName()}: {error}") from error
    # Through text, so that 97.3 % is the same float as 0.973.
    return float(f"{number / 100:.15g}") if not unit and text.endswith("%") else number
