-- BeeGees with four replicas, a view at a time. It shares no code with the checker, so the two
-- cross-check each other, and it is the peer in the benchmark. ./make-verifier sets the constants.
--
-- The adversary is that of `beegees check --equivocations 2`. To give Rumur its best chance:
--   * honest replicas are a scalarset, and Byzantine ones and leaders have no state;
--   * a block keeps only what is read again, so its New-views shrink to one bit;
--   * rules range over the resulting blocks, not over the messages that lead to them;
--   * the two blocks of a view are made in a fixed order;
--   * the last view is judged but not stored;
--   * a New-view carries all of its sender's votes, so no state says which are dropped.

const
  PAPER: false;  -- The rules of the paper, or the repaired ones.
  BYZANTINE: 1;  -- At most 2. At most 1 under round-robin, or with CHECK_AHL.
  VIEWS: 4;

  ALL: 0;
  ROTATING: 1;
  ROUND_ROBIN: 2;
  LEADERS: ALL;

  ANY: 0;
  NEVER: 1000;
  GST: ANY;  -- Or the first view after it.

  CHECK_SAFETY: true;
  CHECK_SEQUENTIALITY: true;
  CHECK_AHL: true;
  CHECK_UNIQUE_QC: false;

  REPLICAS: 4;
  QUORUM: 3;
  GENESIS: 0;

type
  Honest: scalarset(REPLICAS - BYZANTINE);
  Count: 0..REPLICAS;
  StoredView: 0..VIEWS - 1;
  -- The blocks of view v are 2v - 1 and 2v, so an ancestor has a lower number.
  Block: 0..2 * (VIEWS - 1);
  -- Of the two blocks of a view: neither, the first, or the second.
  Slot: 0..2;

var
  view: 1..VIEWS;
  blocks: array [Block] of record
    made: boolean;
    parent: Block;
    qc: Block;       -- The block that its QC certifies.
    rival: boolean;  -- Whether its New-views report the other block of the parent's view.
  end;
  replicas: array [Honest] of record
    voted: array [StoredView] of Slot;
    latest: Block;
    committed: Block;
  end;

  stage: enum {proposing, equivocating, voting};
  byzantine_led: boolean;           -- Only for rotating leaders.
  byzantine_turn: 0..REPLICAS - 1;  -- Only for round-robin.

  -- What the properties remember.
  highest_commit: Block;
  certified: array [StoredView] of Slot;
  last_honest: Block;  -- The last two blocks of honest leaders after GST.
  honest_before: Block;

---------------------------------------------------------------------------------------- Blocks

function ViewOf(b: Block): StoredView; begin return (b + 1) / 2; end;

function SlotOf(b: Block): Slot; begin return 2 - b % 2; end;

function Twin(b: Block): Block; begin return b % 2 = 1 ? b + 1 : b - 1; end;

function Extends(b: Block; ancestor: Block): boolean;
var at: Block;
begin
  at := b;
  while at > ancestor do at := blocks[at].parent; end;
  return at = ancestor;
end;

function CommonAncestor(a: Block; b: Block): Block;
var at: Block;
begin
  at := a;
  while !Extends(b, at) do at := blocks[at].parent; end;
  return at;
end;

function Outranks(a: Block; b: Block): boolean;
begin
  if ViewOf(a) != ViewOf(b) then return a > b; end;
  return ViewOf(blocks[a].qc) > ViewOf(blocks[b].qc);
end;

-- What a replica commits on seeing a QC for `child`.
function CommitTarget(child: Block): Block;
var candidate, undisputed, at: Block;
begin
  candidate := blocks[child].qc;
  if ViewOf(candidate) + 1 = ViewOf(child) then return candidate; end;
  undisputed := candidate;
  at := child;
  while at > candidate do
    if blocks[at].rival then undisputed := CommonAncestor(undisputed, Twin(blocks[at].parent)); end;
    at := blocks[at].parent;
  end;
  return PAPER & undisputed != candidate ? GENESIS : undisputed;
end;

------------------------------------------------------------------------ What a leader can propose
-- A fast block needs no rule of its own: the quorum that voted for its parent can also time out
-- and report that parent, which gives a slow block with the same record.

function CountsFor(voted: Block; b: Block): boolean;
begin
  return PAPER ? Extends(voted, b) : voted = b;
end;

-- Whether the replica has ever cast a vote that counts for `b`.
function Supports(r: Honest; b: Block): boolean;
begin
  if !PAPER then return replicas[r].voted[ViewOf(b)] = SlotOf(b); end;
  for v := ViewOf(b) to ViewOf(replicas[r].latest) do
    alias slot: replicas[r].voted[v] do
      if slot != 0 & Extends(2 * v - 2 + slot, b) then return true; end;
    end;
  end;
  return false;
end;

-- The honest New-views are those of all replicas, or of all but `absent`. Byzantine ones are
-- always there: one that reports genesis only fills the quorum.
function Reported(b: Block; all: boolean; absent: Honest): boolean;
begin
  return exists r: Honest do (all | r != absent) & replicas[r].latest = b end;
end;

function Vouchers(b: Block; all: boolean; absent: Honest): Count;
var count: Count;
begin
  count := 0;
  for r: Honest do
    if (all | r != absent) & (PAPER ? Extends(replicas[r].latest, b) : Supports(r, b)) then
      count := count + 1;
    end;
  end;
  return count;
end;

-- Whether the New-views can have `parent` on top, and its twin among them just if `rival`.
function ReportsFit(parent: Block; rival: boolean; all: boolean; absent: Honest): boolean;
var claims: Count;
begin
  for r: Honest do
    if (all | r != absent) & Outranks(replicas[r].latest, parent) then return false; end;
  end;
  claims := Reported(parent, all, absent) ? 0 : 1;
  if rival then
    claims := claims + (Reported(Twin(parent), all, absent) ? 0 : 1);
  elsif parent != GENESIS & Reported(Twin(parent), all, absent) then
    return false;
  end;
  return claims <= BYZANTINE;
end;

function WellFormed(parent: Block; qc: Block; rival: boolean): boolean;
begin
  return qc >= blocks[parent].qc & Extends(parent, qc)
    & (rival -> (parent != GENESIS & blocks[Twin(parent)].made & !Outranks(Twin(parent), parent)));
end;

function ByzantineCanMake(parent: Block; qc: Block; rival: boolean): boolean;
var votes: Count;
begin
  if !WellFormed(parent, qc, rival) then return false; end;
  if qc != blocks[parent].qc then
    votes := BYZANTINE;
    for r: Honest do
      if Supports(r, qc) then votes := votes + 1; end;
    end;
    if votes < QUORUM then return false; end;
  end;
  return exists absent: Honest do ReportsFit(parent, rival, false, absent) end;
end;

-- Whether `qc` is the highest QC that an honest leader can make from these New-views. A Byzantine
-- sender who has to report the parent or the rival thereby votes for it.
function IsHighestQc(parent: Block; qc: Block; rival: boolean;
                     all: boolean; absent: Honest): boolean;
var
  claims_parent, claims_rival: boolean;
  at: Block;
  forced, free: Count;
begin
  claims_parent := !Reported(parent, all, absent);
  claims_rival := rival & !Reported(Twin(parent), all, absent);
  at := parent;
  while at != blocks[parent].qc do
    forced := (claims_parent & CountsFor(parent, at) ? 1 : 0)
      + (claims_rival & CountsFor(Twin(parent), at) ? 1 : 0);
    if at = qc then
      -- In the paper a New-view has one vote. In the repair it may carry any others.
      free := BYZANTINE - (PAPER ? (claims_parent ? 1 : 0) + (claims_rival ? 1 : 0) : forced);
      return Vouchers(at, all, absent) + forced + free >= QUORUM;
    end;
    if Vouchers(at, all, absent) + forced >= QUORUM then return false; end;
    at := blocks[at].parent;
  end;
  return true;
end;

-- After GST the leader's timer waits for every honest replica.
function HonestCanMake(parent: Block; qc: Block; rival: boolean; after_gst: boolean): boolean;
begin
  return WellFormed(parent, qc, rival) & exists all: boolean do exists absent: Honest do
    (all | !after_gst | qc = parent)
      & ReportsFit(parent, rival, all, absent) & IsHighestQc(parent, qc, rival, all, absent)
  end end;
end;

------------------------------------------------------------------------------- Leaders and GST

function ByzantineMayLead(): boolean;
begin
  if LEADERS = ROUND_ROBIN then return BYZANTINE > 0 & (view - 1) % REPLICAS = byzantine_turn; end;
  return BYZANTINE > (byzantine_led ? 1 : 0);
end;

function HonestMayLead(): boolean; begin return LEADERS != ROUND_ROBIN | !ByzantineMayLead(); end;

-- GST shows only in honest views, so under ANY it comes with the first that has the guarantees.
function MayBeBeforeGst(): boolean;
begin
  return GST = ANY ? last_honest = GENESIS : view < GST;
end;

-- Between two honest leaders no timer fires, so the second takes the fast path.
function IsCalm(): boolean;
begin
  return last_honest != GENESIS & ViewOf(last_honest) + 1 = view;
end;

---------------------------------------------------------------------------------------- Effects

-- Some honest replica accepts a block whose QC certifies `qc`.
procedure Judge(qc: Block);
var target: Block;
begin
  if CHECK_SAFETY then
    target := CommitTarget(qc);
    if Extends(target, highest_commit) then highest_commit := target; end;
    assert Extends(highest_commit, target) "safety";
  end;
  if CHECK_UNIQUE_QC & qc != GENESIS then
    assert certified[ViewOf(qc)] != SlotOf(Twin(qc)) "unique-qc";
    certified[ViewOf(qc)] := SlotOf(qc);
  end;
end;

procedure Commit(r: Honest; qc: Block);
begin
  if CHECK_AHL & !Extends(replicas[r].committed, CommitTarget(qc)) then
    replicas[r].committed := CommitTarget(qc);
  end;
end;

procedure Vote(r: Honest; b: Block);
begin
  replicas[r].voted[view] := SlotOf(b);
  replicas[r].latest := b;
  Commit(r, blocks[b].qc);
end;

procedure Lead(is_byzantine: boolean);
begin
  byzantine_led := LEADERS = ROTATING & is_byzantine;
end;

procedure Make(b: Block; parent: Block; qc: Block; rival: boolean);
begin
  blocks[b].made := true;
  blocks[b].parent := parent;
  blocks[b].qc := qc;
  blocks[b].rival := rival;
end;

procedure EndView();
begin
  stage := proposing;
  view := view + 1;
end;

procedure Reset();
begin
  clear blocks;
  clear replicas;
  clear certified;
  blocks[GENESIS].made := true;
  stage := proposing;
  byzantine_led := false;
  byzantine_turn := 0;
  highest_commit := GENESIS;
  last_honest := GENESIS;
  honest_before := GENESIS;
end;

-- All finished runs share one state.
procedure Finish(); begin Reset(); view := VIEWS; stage := voting; end;

------------------------------------------------------------------------------------------ Rules

function Order(parent: Block; qc: Block; rival: boolean): 0..8 * VIEWS * VIEWS;
begin
  return (parent * 2 * VIEWS + qc) * 2 + (rival ? 1 : 0);
end;

function FollowsFirstBlock(parent: Block; qc: Block; rival: boolean): boolean;
begin
  alias first: blocks[2 * view - 1] do
    return Order(parent, qc, rival) >= Order(first.parent, first.qc, first.rival);
  end;
end;

ruleset turn: 0..REPLICAS - 1 do
  startstate
    assert BYZANTINE <= 1 | (LEADERS != ROUND_ROBIN & !CHECK_AHL) "unsupported constants";
    Reset();
    view := 1;
    if LEADERS = ROUND_ROBIN then byzantine_turn := turn; end;
  end;
end;

ruleset parent: Block; qc: Block; rival: boolean do
  -- Safety and unique-qc are about pairs of blocks, so the last view needs no count of them.
  rule "a Byzantine leader proposes"
    stage != voting & qc <= parent & blocks[parent].made & ViewOf(parent) < view
      & (stage = proposing ? ByzantineMayLead() : FollowsFirstBlock(parent, qc, rival))
      & ByzantineCanMake(parent, qc, rival)
  ==> begin
    if view = VIEWS then Judge(qc); return; end;
    Lead(true);
    Make(stage = proposing ? 2 * view - 1 : 2 * view, parent, qc, rival);
    stage := stage = proposing ? equivocating : voting;
  end;

  -- Where a Byzantine replica can always lead, it can do all of this too.
  rule "an honest leader proposes before GST"
    (LEADERS != ALL | BYZANTINE = 0)
      & stage = proposing & qc <= parent & blocks[parent].made & MayBeBeforeGst() & HonestMayLead()
      & HonestCanMake(parent, qc, rival, false)
  ==> begin
    if view = VIEWS then Judge(qc); Finish(); return; end;
    Lead(false);
    Make(2 * view - 1, parent, qc, rival);
    stage := voting;
  end;

  rule "an honest leader proposes after GST, and everyone votes"
    GST != NEVER
      & stage = proposing & qc <= parent & blocks[parent].made & view >= GST & HonestMayLead()
      & (IsCalm() ? parent = last_honest & qc = parent & !rival
                  : HonestCanMake(parent, qc, rival, true))
  ==> begin
    assert CHECK_SEQUENTIALITY -> Extends(parent, last_honest) "sequentiality";
    Judge(qc);
    for r: Honest do
      Commit(r, qc);
      assert Extends(replicas[r].committed, honest_before) "ahl";
    end;
    if view = VIEWS then Finish(); return; end;

    Make(2 * view - 1, parent, qc, rival);
    for r: Honest do Vote(r, 2 * view - 1); end;
    if CHECK_AHL then honest_before := last_honest; end;
    last_honest := 2 * view - 1;
    Lead(false);
    EndView();
  end;
end;

ruleset r: Honest; slot: 1..2 do
  rule "a replica votes"
    view < VIEWS & blocks[2 * view - 2 + slot].made & replicas[r].voted[view] = 0
  ==> begin
    Judge(blocks[2 * view - 2 + slot].qc);
    Vote(r, 2 * view - 2 + slot);
    stage := voting;
  end;
end;

rule "the view times out"
  view < VIEWS & (stage != proposing | MayBeBeforeGst() | ByzantineMayLead())
==> begin
  if stage = proposing then Lead(!MayBeBeforeGst()); end;
  EndView();
end;
