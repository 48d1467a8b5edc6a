"""A public form's questions, and what a visitor's answers mean."""

from dataclasses import dataclass, field
from typing import Any

from django.http import QueryDict

from apps.core.errors import Invalid
from apps.lists.columns import TYPES, Column
from apps.lists.literals import Habits
from apps.lists.publishing.sharing import SharedView

PREFIX = "cell:"
LONGEST_LINE, LONGEST_TEXT, LONGEST_IN_ALL = 2_000, 10_000, 50_000
#: The type of the `input`. A browser's number and URL fields refuse "1,200" and "example.org".
INPUTS = {"date": "date", "datetime": "datetime-local", "email": "email"}
INPUT_MODES = {"number": "decimal", "url": "url"}


@dataclass
class Question:
    column: Column
    required: bool
    #: As it was sent: one text, or for a multi-select any number.
    typed: list[str] = field(default_factory=list)
    problem: str = ""

    @property
    def name(self) -> str:
        return PREFIX + self.column.key

    @property
    def text(self) -> str:
        return self.typed[0] if self.typed else ""

    @property
    def input_type(self) -> str:
        """A date field would come back empty for a date that it cannot read."""
        return "text" if self.problem and self.text else INPUTS.get(self.column.type, "text")

    @property
    def input_mode(self) -> str:
        return INPUT_MODES.get(self.column.type, "")

    @property
    def unit(self) -> str:
        form = self.column.format
        return "%" if form.get("style") == "percent" else form.get("symbol", "")

    @property
    def is_answered(self) -> bool:
        return any(text.strip() for text in self.typed)

    def cell(self, habits: Habits) -> Any:
        """None for no answer, and for one that has a `problem`."""
        self.problem = self._plain_problem()
        if self.problem or not self.is_answered:
            return False if self.column.type == "boolean" and self.column.required else None
        try:
            return self.column.checked(self._read(habits))
        except Invalid:
            wanted = "one of these options" if self.column.has_options else TYPES[self.column.type]
            self.problem = f"This takes {wanted}."
            return None

    def _plain_problem(self) -> str:
        longest = LONGEST_TEXT if self.column.type == "textarea" else LONGEST_LINE
        if not self.is_answered:
            return "This is required." if self.required else ""
        if len(self.typed) > 1 and self.column.type != "multiselect":
            return "This takes one answer."
        if len(self.text) > longest:
            return f"This has {len(self.text):,} characters. Shorten it to {longest:,}."
        return "This cannot contain NUL characters." if "\0" in self.text else ""

    def _read(self, habits: Habits) -> Any:
        if self.column.has_options:
            # A browser sends an option's line breaks in its own way.
            known = {_unix_lines(option): option for option in self.column.options}
            chosen = [known.get(text, text) for text in self.typed]
            return chosen if self.column.type == "multiselect" else chosen[0]
        text = self.text.strip()
        is_bare_percentage = self.column.type == "number" and self.unit == "%" and "%" not in text
        return self.column.read(f"{text}%" if is_bare_percentage else text, habits)


def _unix_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def questions_of(shared: SharedView, sent: QueryDict) -> list[Question]:
    """The list takes an unticked box as an answer. A form that requires the box wants it ticked."""
    required = shared.view["form"].get("required", [])
    return [
        Question(
            column,
            column.key in required or (column.required and column.type != "boolean"),
            [_unix_lines(text) for text in sent.getlist(PREFIX + column.key)],
        )
        for column in shared.asked
    ]


def read_answers(questions: list[Question], sent: QueryDict, habits: Habits) -> dict[str, Any]:
    """The row's cells. If it raises Invalid, each question that is at fault has its `problem`."""
    cells = {question.column.key: question.cell(habits) for question in questions}
    if faults := sum(bool(question.problem) for question in questions):
        raise Invalid(
            "One answer needs another look." if faults == 1 else f"{faults} answers need another look."
        )
    asked = {question.name for question in questions}
    if any(name.startswith(PREFIX) and name not in asked and any(sent.getlist(name)) for name in sent):
        raise Invalid(
            "The form no longer asks one of the questions that you answered. Check it, and send it again."
        )
    if not any(question.is_answered for question in questions):
        raise Invalid("Answer at least one question.")
    if (length := sum(len(text) for question in questions for text in question.typed)) > LONGEST_IN_ALL:
        raise Invalid(f"The answers have {length:,} characters in all. Shorten them to {LONGEST_IN_ALL:,}.")
    return {key: value for key, value in cells.items() if value is not None}
