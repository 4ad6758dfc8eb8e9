"""Lists the lines and branches of a checker's own sources that none of its runs has reached.

With flags such as `--protocol NAME`, it first runs `check` and `fuzz` with them. The counts of all
the checker's commands add up, until it is built again. A comment with GCOVR_EXCL_LINE or
GCOVR_EXCL_BR_LINE takes a line, or only its branches, off the list.

The exit code is 0 if the list is empty, 1 if it is not, and 2 if it cannot be made.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NoReturn

# The compiler adds branches of its own, to destroy temporaries and to compare members.
DECISION = re.compile(r"\b(if|for|while|switch|and|or)\b|&&|\|\||\?")


def fail(why: str) -> NoReturn:
    print(f"error: {why}", file=sys.stderr)
    sys.exit(2)


def play(checker: str, flags: list[str]) -> None:
    given = {flag.split("=")[0] for flag in flags}
    usual = {"--views": "12", "--restarts": "2"}
    wider = [f"{flag}={value}" for flag, value in usual.items() if flag not in given]
    for command in (["check"], ["fuzz", "--runs=5000", *wider]):
        line = [checker, *command, *flags]
        print(shlex.join(line), file=sys.stderr)
        # A violation ends a command early, and what it has reached still counts.
        done = subprocess.run([*line, "--trace-out", "/dev/null"], stdout=subprocess.DEVNULL,
                              check=False)
        if done.returncode not in (0, 1, 3):
            fail(f"{command[0]} ended with exit code {done.returncode}")
        if done.returncode != 0:
            print(f"warning: {command[0]} exits with {done.returncode}, so it may have ended early",
                  file=sys.stderr)


def counted_files(counts: Path, root: Path, excluded: str, gcov: str) -> Any:
    if not any(counts.rglob("*.gcda")):
        fail("the checker has not run since it was built; give --protocol NAME to run it")
    done = subprocess.run(["gcovr", "--root", root, "--filter", "/", "--gcov-executable", gcov,
                           "--object-directory", counts, "--json", "-", counts],
                          stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        fail("gcovr cannot read the counts")
    # What is always inlined is counted, whichever header it is in.
    own = [file for file in json.loads(done.stdout)["files"]
           if not re.match(excluded, str((root / file["file"]).resolve()))]
    return sorted(own, key=lambda file: str(file["file"]))


def is_one_sided(branches: Any) -> bool:
    """Whether a line has a decision that was made, and never in one of its ways."""
    counts: list[int] = []
    for branch in branches:
        # A call that may throw has two branches, and is no decision.
        counts = counts[:-1] if branch["throw"] else [*counts, branch["count"]]
    # One that was never made is in an exception's clean-up, or behind another that is one-sided.
    pairs = [counts[i:i + 2] for i in range(0, len(counts), 2)]
    return any(0 in pair and (any(pair) or len(pair) == 1) for pair in pairs)


def unreached_in(file: Any, root: Path) -> Iterator[str]:
    source = (root / file["file"]).read_text(errors="replace").split("\n")
    for line in file["lines"]:
        if line.get("gcovr/noncode") or line.get("gcovr/excluded"):
            continue
        text = source[line["line_number"] - 1].strip()
        if line["count"] == 0:
            yield f"{file['file']}:{line['line_number']}: line: {text}"
        elif DECISION.search(text) and is_one_sided(line["branches"]):
            yield f"{file['file']}:{line['line_number']}: branch: {text}"


def main(checker: str, counts: str, root: str, excluded: str, gcov: str, *flags: str) -> int:
    if "--help" in flags or "-h" in flags:
        print(f"usage: {checker}-coverage [FLAG]...\n\n{__doc__}", end="")
        return 0
    if not shutil.which("gcovr"):
        fail("gcovr is not installed (on Debian: apt-get install gcovr)")
    if flags:
        play(checker, list(flags))
    files = counted_files(Path(counts), Path(root), excluded, gcov)
    unreached = [entry for file in files for entry in unreached_in(file, Path(root))]
    print(*unreached, sep="\n", end="\n" if unreached else "")
    lines = sum(": line: " in entry for entry in unreached)
    print(f"Never reached: {lines} of the lines, and a branch of {len(unreached) - lines} more")
    return 1 if unreached else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
