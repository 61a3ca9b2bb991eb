// One level of the hierarchy: a graph whose nodes are groups of the level below. Its edges are spread over the shares.
// What there is to know of each node, a few numbers, every share keeps for itself.
import { JobError } from '../../shared/errors';
import {
  add,
  allRows,
  type AnyShare,
  byOrdinal,
  groupBy,
  lookUp,
  type NumberedShare,
  type Ranking,
  rankingOf,
  type Rows,
  scramble,
  total,
} from '../toolkit';
import { WeightSums } from './weight-sums';

/** A level with no more edge ends than this is copied to every share, and needs no more exchanges. */
const FEW_ENDS = 2 ** 20;

/** Each edge is in the rows of both its ends, and a loop twice in its one. */
export interface Level {
  rows: Rows;
  /** By node: the weight in its row. */
  strengths: Float64Array;
  /** Every share has all rows. */
  isWhole: boolean;
}

/** The graph itself, with ranks as nodes. An undirected one holds a loop once and other edges twice, so `doublesLoops`. */
export async function lowestLevel(
  share: NumberedShare,
  count: number,
  weighted: boolean,
  doublesLoops: boolean,
): Promise<Level & Ranking> {
  const edges = share.inEdges();
  const { vertices } = share;
  const ranking = await rankingOf(share, count);
  const offsets = new Uint32Array(vertices.length + 1);
  const loops: number[] = [];
  vertices.forEach((slot, row) => {
    const end = (offsets[row + 1] = edges.offsets[slot + 1]);
    if (doublesLoops)
      for (let edge = offsets[row]; edge < end; edge++) if (edges.neighbors[edge] === slot) loops.push(edge);
  });
  let weights = weighted ? (edges.attrs as Float64Array) : undefined;
  if ((await total(share, loops.length)) > 0)
    weights = weights?.slice() ?? new Float64Array(edges.neighbors.length).fill(1);
  for (const edge of loops) weights![edge] *= 2;

  const own = new Float64Array(share.ownCount);
  vertices.forEach((slot, row) => {
    const [first, end] = [offsets[row], offsets[row + 1]];
    own[slot] = weights ? weights.subarray(first, end).reduce(add, 0) : end - first;
  });
  const all = await byOrdinal(share, own, new Float64Array(count));
  if (all.reduce(add, 0) === Infinity)
    throw new JobError('the weights add up to more than a number holds: scale them down');
  const rows = {
    nodes: lookUp(vertices, ranking.ranks),
    offsets,
    neighbors: lookUp(edges.neighbors, ranking.ranks),
    weights,
  };
  return {
    ...ranking,
    ...(await levelOf(
      share,
      rows,
      all.map((_, rank) => all[ranking.ordinals[rank]]),
    )),
  };
}

async function levelOf(share: AnyShare, rows: Rows, strengths: Float64Array): Promise<Level> {
  const isWhole = (await total(share, rows.neighbors.length)) <= FEW_ENDS;
  return { rows: isWhole ? await allRows(share, rows, strengths.length) : rows, strengths, isWhole };
}

/** Numbers the groups 0, 1, 2… in the order of their first nodes. */
export function renumbered(groups: Uint32Array): { groups: Uint32Array; count: number } {
  const numbers = new Int32Array(groups.reduce((most, group) => Math.max(most, group + 1), 0)).fill(-1);
  let count = 0;
  return {
    groups: groups.map((group) => (numbers[group] < 0 ? (numbers[group] = count++) : numbers[group])),
    count,
  };
}

/** The level above, which has a node for each group. */
export async function coarser(
  share: AnyShare,
  level: Level,
  groups: Uint32Array,
  count: number,
): Promise<Level> {
  const strengths = new Float64Array(count);
  level.strengths.forEach((strength, node) => (strengths[groups[node]] += strength));
  const { rows, isWhole } = level;
  const grouped = { ...rows, nodes: lookUp(rows.nodes, groups) };
  if (isWhole) return { rows: merged([grouped], count, () => true, groups), strengths, isWhole };

  const { partition, partitions } = share;
  const rowsFor = (to: number): Rows =>
    merged([grouped], count, (node) => scramble(node) % partitions === to, groups);
  const arrived = await share.swap((to) => (to === partition ? undefined : rowsFor(to)));
  const parts = arrived.map((part) => part ?? rowsFor(partition));
  return levelOf(share, partitions === 1 ? parts[0] : merged(parts, count, () => true), strengths);
}

/** One row for each wanted node, with each neighbor once. With `groups`, a neighbor stands for its group. */
function merged(
  parts: Rows[],
  count: number,
  isWanted: (node: number) => boolean,
  groups?: Uint32Array,
): Rows {
  const sums = new WeightSums(count);
  const byNode = parts.map(({ nodes }) =>
    groupBy(
      count,
      nodes,
      nodes.map((_, row) => row),
    ),
  );
  const lengths = new Uint32Array(count);
  for (const { nodes, offsets } of parts)
    nodes.forEach((node, row) => (lengths[node] += isWanted(node) ? offsets[row + 1] - offsets[row] : 0));
  const most = lengths.reduce(add, 0);
  // Memory that is never written costs nothing.
  const [neighbors, weights] = [new Uint32Array(most), new Float64Array(most)];
  const [nodes, offsets]: number[][] = [[], [0]];
  for (let node = 0, end = 0; node < count; node++) {
    if (lengths[node] === 0) continue;
    sums.clear(lengths[node]);
    for (let part = 0; part < parts.length; part++) {
      const [starts, rows] = byNode[part];
      for (let i = starts[node]; i < starts[node + 1]; i++) sums.addRow(parts[part], rows[i], groups);
    }
    for (let i = 0; i < sums.count; i++, end++) {
      neighbors[end] = sums.keys[i];
      weights[end] = sums.weights[i];
    }
    nodes.push(node);
    offsets.push(end);
  }
  const end = offsets.at(-1);
  return {
    nodes: new Uint32Array(nodes),
    offsets: new Uint32Array(offsets),
    neighbors: neighbors.subarray(0, end),
    weights: weights.subarray(0, end),
  };
}
