"""Holds what `check` and `prove` say of an edited protocol against the violations known."""

import json
import subprocess
from dataclasses import dataclass
from enum import Enum
from pathlib import Path


class Outcome(Enum):
    VIOLATED = "violated"
    CRASHED = "no-crash violated"
    HOLDS = "holds"
    OPEN = "incomplete or vacuous"
    REFUSED = "refused as bad input"
    LOST = "no report: the tool was killed, or took too long"
    FALSE_HOLDS = "FALSE HOLDS"
    FALSE_PROOF = "FALSE PROOF"
    TOOL_FAULT = "FAULT IN THE TOOL"


NO_CRASH = "no-crash"
# What each protocol's contract claims.
CLAIMS: dict[str, list[str]] = {
    "beegees": ["safety", "sequentiality", "ahl"], "hotstuff": ["safety", "chl"],
    "jolteon": ["safety", "chl"], "fast-hotstuff": ["safety", "chl"], "casper-ffg": ["safety"]}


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
    # An edit may pile up memory over many steps, or overwrite the tool's own.
    command = ["prlimit", f"--as={4 << 30}", "--core=0", str(tool), *arguments, "--json",
               "--protocol", question.protocol, "--threads", "1"]
    try:
        done = subprocess.run(command, cwd=tool.parent, capture_output=True, text=True,
                              timeout=seconds, check=False)
    except subprocess.TimeoutExpired as error:
        raise NoVerdicts(Outcome.LOST, f"{arguments[0]} takes too long") from error
    if done.returncode in (0, 1, 3) and done.stdout:
        return {one["name"]: one["verdict"] for one in json.loads(done.stdout)["properties"]}
    outcome = {2: Outcome.REFUSED, 4: Outcome.TOOL_FAULT}.get(done.returncode, Outcome.LOST)
    raise NoVerdicts(outcome, " ".join(done.stderr.split()) or f"exit code {done.returncode}")


def named(verdicts: dict[str, str], *wanted: str) -> list[str]:
    return [name for name, verdict in verdicts.items() if verdict in wanted]


def fuzzed(tool: Path, question: Question, names: list[str]) -> list[str]:
    """Those of the properties that a long campaign violates."""
    if not names:
        return []
    # The cross-check has played the first seeds already.
    arguments = ["fuzz", "--views", str(question.views), "--seed", "1000",
                 "--runs", str(question.fuzz_runs), *(f"--property={name}" for name in names)]
    return named(verdicts_of(tool, question, arguments, 30 + question.fuzz_runs / 2000), "violated")


def proved(tool: Path, question: Question, names: list[str]) -> list[str]:
    """Those of the broken properties that are proved. A crash breaks every claim."""
    claims = [f"--property={name}" for name in CLAIMS[question.protocol]
              if name in names or NO_CRASH in names]
    return named(verdicts_of(tool, question, ["prove", *claims], 120), "proved") if claims else []


def judge(tool: Path, question: Question) -> tuple[Outcome, str]:
    limit = question.check_seconds
    check = ["check", "--views", str(question.views), "--max-time", str(limit)]
    try:
        checked = verdicts_of(tool, question, check, limit + 10)
        # It is listed only to tell of a violation beyond the bounds. The search assumes it.
        checked.pop("synchrony", None)
        # Nothing tests a vacuous property, so a violation refutes that verdict too.
        passed = named(checked, "holds", "vacuous")
        undecided = [name for name in named(checked, "incomplete")
                     if name in CLAIMS[question.protocol]]
        found = fuzzed(tool, question, passed + undecided)
        # A check that passes anything has judged no-crash too.
        if missed := [name for name in found if name in passed or (passed and name == NO_CRASH)]:
            return Outcome.FALSE_HOLDS, ", ".join(missed)
        broken = named(checked, "violated")
        if wrong := proved(tool, question, broken + found):
            return Outcome.FALSE_PROOF, ", ".join(wrong)
    except NoVerdicts as error:
        return error.outcome, str(error)
    if broken:
        return Outcome.CRASHED if NO_CRASH in broken else Outcome.VIOLATED, ", ".join(broken)
    if set(checked.values()) == {"holds"}:
        return Outcome.HOLDS, ""
    return Outcome.OPEN, f"fuzz violates {', '.join(found)}" if found else ""
