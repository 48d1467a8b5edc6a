"""The functions that a formula may call. The library has hundreds more, some of which can fill the memory."""

from typing import NamedTuple

#: The result has the type of the values that it chooses among.
CHOSEN = "chosen"
MANY = 100


class Function(NamedTuple):
    name: str
    #: `?` ends one that may be left out, and `…` stands for more of the same.
    parameters: str
    result: str
    help: str

    @property
    def usage(self) -> str:
        return f"{self.name}({self.parameters})"

    @property
    def arity(self) -> range:
        names = self.parameters.split(", ") if self.parameters else []
        needed = [name for name in names if name != "…" and not name.endswith("?")]
        return range(len(needed), (MANY if "…" in names else len(names)) + 1)


_ALL = [
    Function("IF", "test, then, otherwise?", CHOSEN, "One value if the test holds, and another if not"),
    Function("IFS", "test, then, …", CHOSEN, "The value after the first test that holds"),
    Function("SWITCH", "value, case, then, …", CHOSEN, "The value after the case that matches"),
    Function("IFERROR", "value, otherwise", CHOSEN, "The value, or another if it is an error"),
    Function("AND", "test, …", "boolean", "Whether all of them hold"),
    Function("OR", "test, …", "boolean", "Whether any of them holds"),
    Function("XOR", "test, …", "boolean", "Whether an odd number of them hold"),
    Function("NOT", "test", "boolean", "The opposite"),
    Function("TRUE", "", "boolean", "A ticked box"),
    Function("FALSE", "", "boolean", "An empty box"),
    Function("ISBLANK", "value", "boolean", "Whether a cell is empty"),
    Function("ISERROR", "value", "boolean", "Whether it is an error"),
    Function("ISNUMBER", "value", "boolean", "Whether it is a number"),
    Function("ISTEXT", "value", "boolean", "Whether it is text"),
    Function("ISEVEN", "number", "boolean", "Whether it is even"),
    Function("ISODD", "number", "boolean", "Whether it is odd"),
    Function("SUM", "number, …", "number", "Their total"),
    Function("PRODUCT", "number, …", "number", "All of them multiplied"),
    Function("AVERAGE", "number, …", "number", "Their mean, leaving out empty cells"),
    Function("MEDIAN", "number, …", "number", "The middle one"),
    Function("MIN", "value, …", CHOSEN, "The smallest number, or the earliest date"),
    Function("MAX", "value, …", CHOSEN, "The largest number, or the latest date"),
    Function("COUNT", "value, …", "number", "How many are numbers"),
    Function("COUNTA", "value, …", "number", "How many are not empty"),
    Function("ABS", "number", "number", "Without its sign"),
    Function("SIGN", "number", "number", "1, 0 or -1"),
    Function("INT", "number", "number", "Rounded down to a whole number"),
    Function("TRUNC", "number, decimals?", "number", "With the further decimals cut off"),
    Function("ROUND", "number, decimals", "number", "Rounded to the nearest"),
    Function("ROUNDUP", "number, decimals", "number", "Rounded away from zero"),
    Function("ROUNDDOWN", "number, decimals", "number", "Rounded towards zero"),
    Function("CEILING", "number, step", "number", "Rounded up to a multiple of the step"),
    Function("FLOOR", "number, step", "number", "Rounded down to a multiple of the step"),
    Function("MOD", "number, divisor", "number", "What is left after dividing"),
    Function("POWER", "number, exponent", "number", "The number to that power"),
    Function("SQRT", "number", "number", "The square root"),
    Function("EXP", "number", "number", "e to that power"),
    Function("LN", "number", "number", "The natural logarithm"),
    Function("LOG", "number, base?", "number", "The logarithm, to base 10 unless one is given"),
    Function("PI", "", "number", "3.14159…"),
    Function("CONCAT", "text, …", "text", "The texts, one after another"),
    Function("CONCATENATE", "text, …", "text", "The same as CONCAT"),
    Function("TEXTJOIN", "between, skip_empty, text, …", "text", "The texts, with another between them"),
    Function("LEN", "text", "number", "How many characters it has"),
    Function("LEFT", "text, count?", "text", "Its first characters"),
    Function("RIGHT", "text, count?", "text", "Its last characters"),
    Function("MID", "text, start, count", "text", "Characters from its middle. The first is 1"),
    Function("UPPER", "text", "text", "In capitals"),
    Function("LOWER", "text", "text", "In small letters"),
    Function("PROPER", "text", "text", "With a capital for each word"),
    Function("TRIM", "text", "text", "Without spare spaces"),
    Function("REPT", "text, times", "text", "The text, repeated"),
    Function("SUBSTITUTE", "text, old, new, which?", "text", "With one text in place of another"),
    Function("REPLACE", "text, start, count, new", "text", "With other characters at one place"),
    Function("FIND", "wanted, text, start?", "number", "Where one text is in another, or an error"),
    Function("SEARCH", "wanted, text, start?", "number", "Like FIND, in capitals or not"),
    Function("EXACT", "text, other", "boolean", "Whether they are the same, capitals included"),
    Function("TEXT", "value, format", "text", 'A number or date as text: TEXT([due], "yyyy-mm")'),
    Function("VALUE", "text", "number", "The number that a text says"),
    Function("TODAY", "", "date", "Today's date, kept current"),
    Function("DATE", "year, month, day", "date", "That date"),
    Function("EDATE", "date, months", "date", "The same day, some months on"),
    Function("EOMONTH", "date, months", "date", "The last day of the month, some months on"),
    Function("DAYS", "end, start", "number", "The days from one date to another"),
    Function("DATEDIF", "start, end, unit", "number", 'Whole years ("Y"), months ("M") or days ("D")'),
    Function("NETWORKDAYS", "start, end", "number", "The days from Monday to Friday, both ends included"),
    Function("YEAR", "date", "number", "Its year"),
    Function("MONTH", "date", "number", "Its month, from 1 to 12"),
    Function("DAY", "date", "number", "Its day of the month"),
    Function("WEEKDAY", "date, style?", "number", "1 for Sunday, or with style 2 for Monday"),
    Function("ISOWEEKNUM", "date", "number", "Its week of the year"),
    Function("HOUR", "time", "number", "Its hour, from 0 to 23"),
    Function("MINUTE", "time", "number", "Its minute"),
]
FUNCTIONS = {function.name: function for function in _ALL}
