"""Edits the protocols' source at random, and lists each edit that check or prove wrongly passes.

It exits with 1 if there is one, or if an edit is blamed on the tool.
"""

import argparse
import os
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from builder import Builder
from edits import Edit, edits_of
from judge import Outcome, Question, judge

ROOT = Path(__file__).resolve().parents[2]
# For each folder, the protocols that run its code, and the views that a check takes seconds for.
FOLDERS = {"core/beegees": (["beegees"], 4),
           "core/qc_chain": (["hotstuff", "jolteon", "fast-hotstuff", "casper-ffg"], 5)}
# These choose rules by the protocol or the mutation, so an edit to one would mostly go unused.
CHOICES = ["variants.cpp", "mutations.cpp", "protocols.cpp"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="ci/mutate", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--edits", type=int, default=360, help="how many to try (default: 360)")
    parser.add_argument("--seed", type=int, default=1, help="orders the edits (default: 1)")
    parser.add_argument("--skip", type=int, default=0,
                        help="leave out so many of that order, to get a fresh set")
    parser.add_argument("--only", default="", metavar="TEXT",
                        help="try only edits with this in their description")
    parser.add_argument("--views", type=int, help="default: 4 for BeeGees, 5 for the others")
    parser.add_argument("--check-seconds", type=int, default=12, help="default: 12")
    parser.add_argument("--fuzz-runs", type=int, default=300_000, help="default: 300000")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)),
                        help="default: one per core")
    return parser.parse_args()


def read_sources() -> dict[str, str]:
    return {str(file.relative_to(ROOT)): file.read_text()
            for folder in FOLDERS for file in sorted((ROOT / folder).glob("*.[ch]pp"))
            if file.name not in CHOICES}


def chosen_edits(sources: dict[str, str], options: argparse.Namespace) -> list[Edit]:
    edits = [edit for file, source in sources.items() for edit in edits_of(file, source)]
    random.Random(options.seed).shuffle(edits)
    edits = [edit for edit in edits if options.only in edit.described_in(sources[edit.file])]
    return edits[options.skip:][:options.edits]


def try_edits(options: argparse.Namespace, scratch: Path) -> Iterator[tuple[Outcome, str]]:
    sources = read_sources()
    builder = Builder(ROOT, options.build, scratch, list(FOLDERS))

    def try_one(edit: Edit) -> tuple[Outcome, str] | None:
        source = sources[edit.file]
        protocols, views = FOLDERS[str(Path(edit.file).parent)]
        protocol = random.Random(f"{options.seed} {edit}").choice(protocols)
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            tool = builder.build_with(edit.file, edit.applied_to(source), Path(folder))
            if tool is None:
                return None
            outcome, detail = judge(tool, Question(protocol, options.views or views,
                                                   options.check_seconds, options.fuzz_runs))
        verdict = f"{outcome.value} ({detail})" if detail else outcome.value
        return outcome, f"{edit.described_in(source)}\n    {protocol}: {verdict}"

    with ThreadPoolExecutor(options.jobs) as pool:
        yield from filter(None, pool.map(try_one, chosen_edits(sources, options)))


def main() -> int:
    options = parse_arguments()
    counts: Counter[Outcome] = Counter()
    failures = []
    with tempfile.TemporaryDirectory() as scratch:
        for outcome, report in try_edits(options, Path(scratch)):
            print(report, flush=True)
            counts[outcome] += 1
            if outcome in (Outcome.FALSE_HOLDS, Outcome.FALSE_PROOF, Outcome.TOOL_FAULT):
                failures.append(report)
    print(f"\n{counts.total()} edits compile:")
    for outcome in Outcome:
        print(f"{counts[outcome]:6} {outcome.value}")
    print(*failures, sep="\n")
    return 1 if failures or not counts else 0


if __name__ == "__main__":
    sys.exit(main())
