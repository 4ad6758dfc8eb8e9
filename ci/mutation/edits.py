"""Mechanical edits to C++ source: the slips that a protocol's author might make."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

Span = tuple[int, int]
Change = tuple[str, int, int, str]  # The kind, what is replaced, and its replacement.


@dataclass(frozen=True, order=True)
class Edit:
    file: str
    start: int
    end: int
    text: str
    kind: str

    def applied_to(self, source: str) -> str:
        return source[:self.start] + self.text + source[self.end:]

    def described_in(self, source: str) -> str:
        line = source.count("\n", 0, self.start) + 1
        column = self.start - source.rfind("\n", 0, self.start)
        old, new = (" ".join(part.split()) for part in (source[self.start:self.end], self.text))
        return f"{self.file}:{line}:{column}: {self.kind}: `{old}` becomes `{new}`"


# The code is formatted, so spaces tell an operator from a template's bracket or a reference.
SUBSTITUTIONS = {
    "negate": [(r" == ", " != "), (r" != ", " == "), (r"!(?=[\w(])", ""), (r"\btrue\b", "false"),
               (r"\bfalse\b", "true"), (r"\b(none|all)_of\b", "any_of"), (r"\bany_of\b", "all_of")],
    "shift a bound": [(r" < ", " <= "), (r" <= ", " < "), (r" > ", " >= "), (r" >= ", " > "),
                      (r" == ", " >= "), (r" == ", " <= "), (r" != ", " < "), (r" != ", " > "),
                      (r" \+ 1\b", ""), (r" \+ 1\b", " + 2"), (r"upper_bound", "lower_bound"),
                      (r"\bquorum\([\w.]+\)(?! const)", r"\g<0> - 1"),
                      (r"\bquorum\([\w.]+\)(?! const)", r"\g<0> + 1")],
    "swap an operand": [(r" && ", " || "), (r" \|\|(?=\s)", " &&"), (r"std::max\b", "std::min"),
                        (r" > ", " < "), (r" < ", " > "), (r"\.parent\b(?!\()", ".qc.block"),
                        (r"\.qc\.block\b", ".parent"), (r"\.certified\(\)", ".parent()"),
                        (r"\.certified\(\)", ""), (r"\.parent\b(?=\.)", ""),
                        (r"\bparent\(\)", "certified()"), (r"\.closed\(\)", ".given_up"),
                        (r"\.closed\(\)", ".proposed"), (r"\bstate\.view\b", "state.given_up"),
                        (r"\.given_up\b", ".proposed"), (r"\.proposed\b", ".given_up"),
                        (r"([\w.]+)\.extends\(([\w.]+)\)", r"\2.extends(\1)"),
                        (r"(?<=\()([\w.*]+), ([\w.*]+)(?=\))", r"\2, \1")],
}

OPENING = "([{"
CLOSING = ")]}"


def code_only(source: str) -> str:
    """The source with comments, strings and directives blanked out, in place."""
    return re.sub(r'//.*|/\*.*?\*/|"[^"\n]*"|#.*', lambda match: " " * len(match[0]), source)


def end_of_brackets(code: str, start: int) -> int:
    depth = 0
    for at in range(start, len(code)):
        depth += (code[at] in OPENING) - (code[at] in CLOSING)
        if depth == 0:
            return at + 1
    raise ValueError(f"the bracket at offset {start} is never closed")


def end_of_statement(code: str, at: int) -> int:
    head = re.compile(r"\s*(if|for|while) \(").match(code, at)
    if head:
        end = end_of_statement(code, end_of_brackets(code, head.end() - 1))
        alternative = re.compile(r"\s*else\b").match(code, end)
        return end_of_statement(code, alternative.end()) if alternative else end
    if code[at:].lstrip().startswith("{"):
        return end_of_brackets(code, code.index("{", at))
    while code[at] != ";":
        at = end_of_brackets(code, at) if code[at] in OPENING else at + 1
    return at + 1


def function_bodies(code: str) -> Iterator[Span]:
    end = 0
    for match in re.finditer(r"\)( const)? \{", code):
        if match.start() >= end:
            end = end_of_brackets(code, match.end() - 1)
            yield match.end() - 1, end


def dropped_statements(code: str, body: Span) -> Iterator[Change]:
    # What starts with a name and no type is a call or an assignment.
    starts = re.compile(r"(?<=[;{}])\s+((?:if|for) \(|[\w:.]+(?:\(| \|?= ))")
    for match in starts.finditer(code, *body):
        if code[:match.start()].rsplit("\n", 1)[-1].lstrip().startswith("for "):
            continue
        yield "drop a statement", match.start(1), end_of_statement(code, match.start(1)), ""


def end_of_operand(code: str, at: int) -> int:
    while code[at] not in CLOSING + ";,?" and not code.startswith(("&&", "||"), at):
        at = end_of_brackets(code, at) if code[at] in OPENING else at + 1
    return at


def changed_conditions(code: str, body: Span) -> Iterator[Change]:
    for match in re.compile(r"&&|\|\|").finditer(code, *body):
        yield "drop a condition", match.start(), end_of_operand(code, match.end()), ""
    for match in re.compile(r"\bif \(|\breturn | = ").finditer(code, *body):
        end = end_of_operand(code, match.end())
        if code.startswith(("&&", "||"), end):
            yield "drop a condition", match.end(), end + 2, ""
    for match in re.compile(r"\bif \((?!(const )?auto)").finditer(code, *body):
        end = end_of_brackets(code, match.end() - 1) - 1
        yield "negate", match.end(), end, f"!({code[match.end():end]})"
    for match in re.compile(r", \w+(?=[\w, ]*\))").finditer(code, *body):
        if "hasher.add(" in code[code.rfind("\n", 0, match.start()):match.start()]:
            yield "drop an operand", match.start(), match.end(), ""


def substitutions(code: str, body: Span) -> Iterator[Change]:
    for kind, rules in SUBSTITUTIONS.items():
        for pattern, replacement in rules:
            for match in re.compile(pattern).finditer(code, *body):
                yield kind, match.start(), match.end(), match.expand(replacement)


def edits_of(file: str, source: str) -> list[Edit]:
    """Every edit to the functions of a file. Some will not compile."""
    code = code_only(source)
    return sorted({Edit(file, start, end, text, kind)
                   for body in function_bodies(code)
                   for changes in (dropped_statements, changed_conditions, substitutions)
                   for kind, start, end, text in changes(code, body)})
