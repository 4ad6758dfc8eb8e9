"""Jolteon as a node, for `beegees fuzz --node 'python3 jolteon.py'`.

A block is named by its whole chain, as in "1:0/2:3". Each part is a view and a payload. So no
block is ever missing, and the empty name is genesis.
"""

import json
import re
import sys
from typing import Any

Json = Any
GENESIS_QC = {"signed": {"block": ""}, "by": []}
VIEW_TIMER = 4


class Refused(Exception):
    """The message is malformed, or proves less than it must."""


def require(condition: bool) -> None:
    if not condition:
        raise Refused


def view_of(block: str) -> int:
    require(re.fullmatch(r"(\d+:\d+(/\d+:\d+)*)?", block) is not None)
    return int(block.rpartition("/")[2].partition(":")[0] or 0)


def parent_of(block: str) -> str:
    return block.rpartition("/")[0]


def certified_view(qc: Json) -> int:
    return view_of(qc["signed"]["block"])


class Replica:
    def __init__(self, start: Json) -> None:
        self.id: int = start["replica"]
        self.seed: int = start["seed"]
        self.weights: list[int] = start["weights"]
        self.leaders: list[int] = start["leaders"]
        # A TC is a list of timeouts for one view, each with the view of its signer's highest QC.
        self.disk: Json = start["disk"] or {"closed": 0, "proposed": 0, "qc": GENESIS_QC, "tc": []}
        self.view = 0
        self.log: dict[int, str] = {}
        self.votes: dict[str, set[int]] = {}
        self.timeouts: dict[int, dict[int, Json]] = {}
        self.effects: list[Json] = []

    def leader_of(self, view: int) -> int:
        return self.leaders[(view - 1) % len(self.leaders)]

    def is_quorum(self, signers: list[int]) -> bool:
        return 3 * sum(self.weights[signer] for signer in set(signers)) > 2 * sum(self.weights)

    def sign(self, **statement: Json) -> Json:
        return {"signed": statement, "by": [self.id]}

    def store(self, **changes: Json) -> None:
        self.disk = {**self.disk, **changes}
        self.effects.append({"store": self.disk})

    def send(self, kind: str, to: list[int] | None = None, **fields: Json) -> None:
        self.effects.append({"send": {"type": kind, **fields}, "to": to, "label": kind})

    def advance(self) -> None:
        """Enters the view after the highest certificate, and proposes if it leads that."""
        qc, tc = self.disk["qc"], self.disk["tc"]
        view = 1 + max(certified_view(qc), tc[0]["signed"]["view"] if tc else 0)
        if view <= self.view:
            return
        self.view = view
        self.effects += [{"enter": view}, {"set_timer": "view", "after": VIEW_TIMER}]
        if self.leader_of(view) == self.id and view > self.disk["proposed"]:
            self.store(proposed=view)
            parent = qc["signed"]["block"]
            block = f"{parent}/{view}:{self.seed}".lstrip("/")
            self.effects.append({"propose": block, "parent": parent or None, "view": view})
            self.send("proposal", view=view, payload=self.seed, qc=qc,
                      tc=tc if certified_view(qc) + 1 < view else [])

    def take_qc(self, qc: Json) -> None:
        require(qc == GENESIS_QC or self.is_quorum(qc["by"]))
        if certified_view(qc) > certified_view(self.disk["qc"]):
            self.store(qc=qc)
        block = qc["signed"]["block"]
        if view_of(parent_of(block)) + 1 == view_of(block):
            self.commit(parent_of(block))

    def take_tc(self, tc: Json) -> None:
        if not tc:
            return
        view = tc[0]["signed"]["view"]
        require(all(timeout["signed"]["view"] == view for timeout in tc))
        require(self.is_quorum([signer for timeout in tc for signer in timeout["by"]]))
        # As a leader, it could not justify a block with a TC that names a QC which it lacks.
        highest = max(timeout["signed"]["qc_view"] for timeout in tc)
        if view >= self.view and highest <= certified_view(self.disk["qc"]):
            self.store(tc=tc)

    def commit(self, block: str) -> None:
        parts = block.split("/") if block else []
        for height, part in enumerate(parts, start=1):
            # It reports a commit that contradicts its own log too, so that the tool sees it.
            if self.log.get(height) != part:
                self.log[height] = part
                self.effects.append({"commit": "/".join(parts[:height]), "height": height})

    def on_proposal(self, sender: int, proposal: Json) -> None:
        view, qc, tc = proposal["view"], proposal["qc"], proposal["tc"]
        require(sender == self.leader_of(view) and certified_view(qc) < view)
        self.take_qc(qc)
        self.take_tc(tc)
        self.advance()
        if certified_view(qc) + 1 < view:
            require(bool(tc) and tc[0]["signed"]["view"] + 1 == view)
            require(all(certified_view(qc) >= timeout["signed"]["qc_view"] for timeout in tc))
        block = f"{qc['signed']['block']}/{view}:{proposal['payload']}".lstrip("/")
        if view_of(block) == self.view and view > self.disk["closed"]:
            self.store(closed=view)
            self.send("vote", to=[self.leader_of(view + 1)], vote=self.sign(block=block))

    def on_vote(self, vote: Json) -> None:
        require(list(vote["signed"]) == ["block"])
        voters = self.votes.setdefault(vote["signed"]["block"], set())
        voters.update(vote["by"])
        if self.is_quorum(list(voters)):
            self.take_qc({"signed": vote["signed"], "by": sorted(voters)})

    def on_timeout(self, sender: int, message: Json) -> None:
        timeout = message["timeout"]
        view, qc_view = timeout["signed"]["view"], timeout["signed"]["qc_view"]
        require(timeout["by"] == [sender] and qc_view <= certified_view(message["qc"]))
        self.take_qc(message["qc"])
        self.take_tc(message["tc"])
        timeouts = self.timeouts.setdefault(view, {})
        timeouts[sender] = timeout
        if self.is_quorum(list(timeouts)):
            self.take_tc(list(timeouts.values()))

    def on_message(self, sender: int, message: Json) -> None:
        # A Byzantine replica may send anything, and a real node's decoder would refuse it.
        try:
            if message["type"] == "proposal":
                self.on_proposal(sender, message)
            elif message["type"] == "vote":
                self.on_vote(message["vote"])
            elif message["type"] == "timeout":
                self.on_timeout(sender, message)
        except (Refused, KeyError, TypeError):
            pass

    def on_timer(self) -> None:
        """Gives the view up. Mail may be lost, so it says that again and again."""
        self.store(closed=self.view)
        qc = self.disk["qc"]
        self.send("timeout", timeout=self.sign(view=self.view, qc_view=certified_view(qc)), qc=qc,
                  tc=self.disk["tc"] if certified_view(qc) + 1 < self.view else [])
        self.effects.append({"set_timer": "view", "after": VIEW_TIMER})

    def handle(self, request: Json) -> list[Json]:
        self.effects = []
        if request["op"] == "receive":
            self.on_message(request["from"], request["message"])
        elif request["op"] == "timer":
            self.on_timer()
        self.advance()
        return self.effects


def main() -> None:
    instances: dict[int, Replica] = {}
    for line in sys.stdin:
        request = json.loads(line)
        reply: Json = {"version": 1, "name": "jolteon", "signatures": "marked"}
        if request["op"] == "start":
            instances[request["instance"]] = Replica(request)
        if request["op"] != "hello":
            reply = {"effects": instances[request["instance"]].handle(request)}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
