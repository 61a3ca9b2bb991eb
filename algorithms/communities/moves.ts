// Moving nodes between groups. A sweep has many short rounds, and a seeded hash gives each node its round. In a round
// each share proposes moves for its own nodes. Every share then weighs all proposals again, in the order of their
// nodes, and makes those that still gain. Nothing in this depends on which share has which node.
import { type AnyShare, groupBy, lookUp, scramble, upTo } from '../toolkit';
import type { Level } from './level';
import { WeightSums } from './weight-sums';

/** Two neighbors that move in one round do not see each other's move. With this many rounds that is rare. */
const ROUNDS = 32;
/** A gain this small, as a part of the node's strength, may be rounding, and could make moves go round in circles. */
const LEAST_GAIN = 1e-12;

export interface Setting {
  share: AnyShare;
  level: Level;
  /** The resolution, divided by the sum of all strengths. */
  penalty: number;
  /** Different for each sweep. */
  salt: number;
}

/** `ties` is the node's weight to that group, less its weight to the rest of its own. */
type Move = (node: number, group: number, ties: number, row: number) => void;

/** The nodes of a level, in groups. */
class Grouping {
  readonly strengths: Float64Array;
  readonly sums: WeightSums;
  /** Of the last call of `best`. */
  ties = 0;

  constructor(
    private readonly setting: Setting,
    readonly groups: Uint32Array,
  ) {
    this.strengths = new Float64Array(groups.length);
    this.sums = new WeightSums(groups.length);
    setting.level.strengths.forEach((strength, node) => (this.strengths[groups[node]] += strength));
  }

  /** The neighboring group that the row's node gains most by joining, or −1. With `within`, only in its community. */
  best(row: number, within?: Uint32Array): number {
    const { groups, strengths, sums } = this;
    const { level, penalty, salt } = this.setting;
    const node = level.rows.nodes[row];
    const own = groups[node];
    const cost = penalty * level.strengths[node];
    sums.clear(level.rows.offsets[row + 1] - level.rows.offsets[row]);
    sums.addRow(level.rows, row, groups, node);
    const { keys, weights, count } = sums;
    const home = sums.weightOf(own);
    let best = -1;
    let most = home - cost * (strengths[own] - level.strengths[node]);
    for (let i = 0; i < count; i++) {
      // A group is worth less than its weight, which rules out most without a look at their strength.
      if (weights[i] < most) continue;
      const group = keys[i];
      const worth = weights[i] - cost * strengths[group];
      if (worth < most || group === own || (within && within[group] !== within[node])) continue;
      if (worth === most && (best < 0 || scramble(group ^ salt) > scramble(best ^ salt))) continue;
      best = group;
      most = worth;
      this.ties = weights[i] - home;
    }
    return best >= 0 && this.gain(node, best, this.ties) > 0 ? best : -1;
  }

  /** In units of weight. 0 if it is too small to tell. */
  gain(node: number, group: number, ties: number): number {
    const { level, penalty } = this.setting;
    const strength = level.strengths[node];
    const gain =
      ties - penalty * strength * (this.strengths[group] - (this.strengths[this.groups[node]] - strength));
    return gain > LEAST_GAIN * strength ? gain : 0;
  }

  move(node: number, group: number): void {
    const strength = this.setting.level.strengths[node];
    this.strengths[this.groups[node]] -= strength;
    this.strengths[(this.groups[node] = group)] += strength;
  }
}

/**
 * Lets each active node move to the community of a neighbor. It changes `communities`, and leaves as `active` the
 * nodes that a neighbor has moved away from. Returns the gain, in units of weight.
 */
export async function moveNodes(
  setting: Setting,
  communities: Uint32Array,
  active: Uint8Array,
): Promise<number> {
  const { share, level } = setting;
  const { nodes, offsets, neighbors } = level.rows;
  const grouping = new Grouping(setting, communities);
  const rows = upTo(nodes.length).filter((row) => active[nodes[row]] === 1);
  active.fill(0);
  let gained = 0;
  await sweep(
    setting,
    grouping,
    rows,
    (row) => grouping.best(row),
    (node, group, ties, row) => {
      const gain = grouping.gain(node, group, ties);
      if (gain === 0) return;
      gained += gain;
      grouping.move(node, group);
      if (row < 0) return;
      for (let edge = offsets[row], end = offsets[row + 1]; edge < end; edge++)
        active[neighbors[edge]] |= Number(communities[neighbors[edge]] !== group);
    },
  );
  if (!level.isWhole) {
    for (const theirs of await share.swap((to) => (to === share.partition ? undefined : active)))
      if (theirs) for (let row = 0; row < nodes.length; row++) active[nodes[row]] |= theirs[nodes[row]];
  }
  return gained;
}

/**
 * Splits each community into parts, which are named by one of their nodes. Every node starts alone, and only one that
 * is still alone may join a neighbor's part. So each part is connected.
 */
export async function refine(setting: Setting, communities: Uint32Array): Promise<Uint32Array> {
  const { nodes } = setting.level.rows;
  const grouping = new Grouping(setting, upTo(communities.length));
  const parts = grouping.groups;
  const hasCompany = new Uint8Array(communities.length);
  const propose = (row: number): number => (hasCompany[nodes[row]] ? -1 : grouping.best(row, communities));
  await sweep(setting, grouping, upTo(nodes.length), propose, (node, part, ties) => {
    if (hasCompany[node] || parts[part] !== part || grouping.gain(node, part, ties) === 0) return;
    grouping.move(node, part);
    hasCompany[node] = hasCompany[part] = 1;
  });
  return parts;
}

/** `move` gets the row −1 for another share's node. */
async function sweep(
  { share, level, salt }: Setting,
  grouping: Grouping,
  rows: Uint32Array,
  propose: (row: number) => number,
  move: Move,
): Promise<void> {
  const { nodes } = level.rows;
  // Where every share has all rows, each move is made at once, and the rounds only shuffle the nodes.
  const rounds = level.isWhole ? rows.length : ROUNDS;
  [, rows] = groupBy(level.strengths.length, lookUp(rows, nodes), rows);
  const [starts, inTurn] = groupBy(
    rounds,
    rows.map((row) => scramble(nodes[row] + salt) % rounds),
    rows,
  );
  if (level.isWhole) {
    for (const row of inTurn) {
      const group = propose(row);
      if (group >= 0) move(nodes[row], group, grouping.ties, row);
    }
    return;
  }
  for (let round = 0; round < rounds; round++) {
    const own: number[] = [];
    for (const row of inTurn.subarray(starts[round], starts[round + 1])) {
      const group = propose(row);
      if (group >= 0) own.push(nodes[row], group, grouping.ties, row);
    }
    const proposals = new Float64Array(own);
    inNodeOrder(await share.swap(() => proposals), share.partition, move);
  }
}

/** Each list has four numbers for each proposal, and is in the order of its nodes. */
function inNodeOrder(lists: Float64Array[], own: number, move: Move): void {
  const next = lists.map(() => 0);
  const nodeOf = (from: number): number =>
    next[from] < lists[from].length ? lists[from][next[from]] : Infinity;
  for (;;) {
    let from = 0;
    for (let other = 1; other < lists.length; other++) if (nodeOf(other) < nodeOf(from)) from = other;
    if (nodeOf(from) === Infinity) return;
    const [list, at] = [lists[from], next[from]];
    next[from] += 4;
    move(list[at], list[at + 1], list[at + 2], from === own ? list[at + 3] : -1);
  }
}
