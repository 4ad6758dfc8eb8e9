"""Holds what `check` says of an edited protocol against a long `fuzz` within the same bounds."""

import json
import subprocess
from dataclasses import dataclass
from enum import Enum
from pathlib import Path


class Outcome(Enum):
    VIOLATED = "violated"
    HOLDS = "holds"
    OPEN = "incomplete or vacuous"
    REFUSED = "refused as bad input"
    CRASHED = "the edited code crashes or hangs"
    FALSE_HOLDS = "FALSE HOLDS"
    TOOL_FAULT = "FAULT IN THE TOOL"


@dataclass(frozen=True)
class Question:
    protocol: str
    views: int
    check_seconds: int
    fuzz_runs: int


class NoVerdicts(Exception):
    def __init__(self, outcome: Outcome, detail: str) -> None:
        super().__init__(detail)
        self.outcome = outcome


def verdicts_of(tool: Path, question: Question, arguments: list[str],
                seconds: float) -> dict[str, str]:
    # An edit may loop for ever, or allocate without end.
    command = ["prlimit", f"--as={4 << 30}", "--core=0", str(tool), *arguments, "--json",
               "--protocol", question.protocol, "--views", str(question.views), "--threads", "1"]
    try:
        done = subprocess.run(command, cwd=tool.parent, capture_output=True, text=True,
                              timeout=seconds, check=False)
    except subprocess.TimeoutExpired as error:
        raise NoVerdicts(Outcome.CRASHED, f"{arguments[0]} hangs") from error
    if done.returncode in (0, 1, 3) and done.stdout:
        return {one["name"]: one["verdict"] for one in json.loads(done.stdout)["properties"]}
    outcome = {2: Outcome.REFUSED, 4: Outcome.TOOL_FAULT}.get(done.returncode, Outcome.CRASHED)
    raise NoVerdicts(outcome, " ".join(done.stderr.split()) or f"exit code {done.returncode}")


def named(verdicts: dict[str, str], *wanted: str) -> list[str]:
    return [name for name, verdict in verdicts.items() if verdict in wanted]


def judge(tool: Path, question: Question) -> tuple[Outcome, str]:
    try:
        limit = question.check_seconds
        checked = verdicts_of(tool, question, ["check", "--max-time", str(limit)], limit + 10)
        # Nothing tests a vacuous property, so a violation refutes that verdict too.
        passed = named(checked, "holds", "vacuous")
        # The cross-check has played the first seeds already.
        fuzz = ["fuzz", "--seed", "1000", "--runs", str(question.fuzz_runs)]
        fuzz += [f"--property={name}" for name in passed]
        fuzzed = verdicts_of(tool, question, fuzz, 30 + question.fuzz_runs / 2000) if passed else {}
    except NoVerdicts as error:
        return error.outcome, str(error)
    if missed := named(fuzzed, "violated"):
        return Outcome.FALSE_HOLDS, ", ".join(missed)
    if broken := named(checked, "violated"):
        return Outcome.VIOLATED, ", ".join(broken)
    return (Outcome.HOLDS if set(checked.values()) == {"holds"} else Outcome.OPEN), ""
