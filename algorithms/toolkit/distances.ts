// Distances from one vertex, for bfs and sssp.
// Method: at first each vertex pulls from its in-edges, which are stored that way, and stops as soon as nothing can
// be nearer. That settles a graph with hubs in a few sweeps. If it has not once the sweeps have cost as much as
// turning the edges round, each share goes on with Dijkstra's method, all within one sliding window of distances.
// Beamer, Asanović and Patterson, "Direction-optimizing breadth-first search", 2012; Meyer and Sanders, "Δ-stepping", 2003.
import type { EdgeBlock, GraphShare } from '../../shared/api/blocks';
import type { Graph } from '../../shared/api/graph';
import type { VertexId } from '../../shared/ids';
import { type Heap, push, removeFirst } from './heap';
import { type EdgeList, type SmallGraph, solveInOneShare } from './one-share';
import { concat, total } from './shares';

/** Building the out-edges takes about as long as this many sweeps of all in-edges. */
const MOST_SWEEPS = 8;
/** One share searches this many edges in less time than all would spend at the barriers of a long search. */
const FEW_EDGES = 2 ** 19;
/** In mean weights. A wider window needs fewer supersteps, and settles more vertices too early. */
const WINDOW = 4;

interface Totals {
  /** The least distance in any share's queue. */
  nearest: number;
  /** Some edge has no number from 0. */
  unusable: boolean;
}

type Share = GraphShare<unknown, unknown, Totals>;

interface Search {
  /** The source's. */
  address: number;
  /** Of the target, if there is one, and its least distance so far. Nothing further off is searched on from. */
  target?: number;
  bound: number;
  weighted: boolean;
  /** By slot. */
  distances: Float64Array;
  /** The slots whose out-edges may have a shorter way to offer: flags while sweeping, and then a queue. */
  changed: Uint8Array;
  /** Of the flagged slots. */
  least: number;
  queue: Heap;
  edgeCount: number;
  sweepBudget: number;
  lightest: number;
  window: number;
}

/**
 * Each vertex's least number of hops from the source, or with `weighted` its least total weight; `Infinity` where the
 * source does not reach. Resolves to `undefined` if a weight is not a number from 0. With a `target`, a vertex that
 * is further off than that may get too great a distance.
 */
export async function distancesFrom<V, E>(
  graph: Graph<V, E>,
  source: VertexId,
  weighted: boolean,
  target?: VertexId,
): Promise<Graph<number, E> | undefined> {
  const run = graph.blocks<Search, number, Float64Array, Totals>({
    attrs: weighted,
    aggregators: {
      nearest: { initial: Infinity, merge: Math.min },
      unusable: { initial: false, merge: (a, b) => a || b },
    },
    stopWhen: weighted ? ({ aggregated }) => aggregated.unusable : undefined,
    prepare: (share) => new Float64Array(share.slotCount),
    start: (share) => start(share, source, weighted, target),
    steps: [sweep, finishIfSmall, advanceWindow],
    finish: (_share, { distances }) => distances,
  });
  return weighted && (await run.summary()).aggregated.unusable ? undefined : run;
}

async function start(share: Share, source: VertexId, weighted: boolean, target?: VertexId): Promise<Search> {
  const blocks = share.edgeBlocks();
  const edgeCount = blocks.reduce((count, { neighbors }) => count + neighbors.length, 0);
  const lightest = weighted
    ? blocks.reduce((least, { attrs }) => Math.min(least, lightestOf(attrs)), Infinity)
    : 1;
  share.aggregate('unusable', !(lightest >= 0));
  const distances = new Float64Array(share.slotCount).fill(Infinity);
  const changed = new Uint8Array(share.slotCount);
  const address = await addressOf(share, source);
  const slot = share.addresses.indexOf(address);
  if (slot >= 0) [distances[slot], changed[slot]] = [0, 1];
  const least = slot < 0 ? Infinity : 0;
  const sweepBudget = MOST_SWEEPS * edgeCount;
  const queue = { keys: [], slots: [] };
  return {
    address,
    target: target === undefined ? undefined : await addressOf(share, target),
    bound: Infinity,
    weighted,
    distances,
    changed,
    least,
    queue,
    edgeCount,
    sweepBudget,
    lightest,
    window: WINDOW,
  };
}

function addressOf(share: Share, id: VertexId): Promise<number> {
  const own = (share.ids as VertexId[]).indexOf(id);
  return total(share, own < 0 ? 0 : share.addresses[own]);
}

async function updateBound(share: Share, search: Search): Promise<void> {
  if (search.target !== undefined) [search.bound] = await share.fetch([search.target], search.distances);
}

/** NaN if one is no number. */
function lightestOf(weights: ArrayLike<unknown>): number {
  if (!(weights instanceof Float64Array)) return NaN;
  let lightest = Infinity;
  for (let edge = 0; edge < weights.length; edge++) {
    if (weights[edge] >= lightest) continue;
    lightest = weights[edge];
    if (lightest !== lightest) break;
  }
  return lightest;
}

async function sweep(share: Share, search: Search, before: Float64Array): Promise<number> {
  const { distances, changed, least } = search;
  before.set(distances);
  for (const block of least < Infinity ? share.edgeBlocks() : []) {
    search.sweepBudget -= block.rows.length;
    search.sweepBudget -= search.weighted
      ? pullByWeight(block, block.attrs as Float64Array, distances, least, search.lightest)
      : pullOneHop(block, distances, changed, least + 1);
  }
  await share.toOwners(distances, Math.min);
  await share.toMirrors(distances);
  await updateBound(share, search);
  const count = flagChanges(before, distances, changed, search.bound);
  search.least =
    count === 0 ? Infinity : search.weighted ? leastFlagged(distances, changed) : share.superstep;
  return search.sweepBudget > 0 ? count : 0;
}

// These two return how many edges they have read.

function pullOneHop(
  { rows, ends, neighbors }: EdgeBlock<unknown>,
  distances: Float64Array,
  frontier: Uint8Array,
  hops: number,
): number {
  let read = 0;
  for (let i = 0, first = 0; i < rows.length; first = ends[i++]) {
    if (distances[rows[i]] <= hops) continue;
    const end = ends[i];
    let edge = first;
    while (edge < end && frontier[neighbors[edge]] === 0) edge++;
    if (edge < end) distances[rows[i]] = hops;
    read += edge - first;
  }
  return read;
}

/** No source has anything new below `least`. That rules out most edges by their weight, without a look at the source. */
function pullByWeight(
  { rows, ends, neighbors }: EdgeBlock<unknown>,
  weights: Float64Array,
  distances: Float64Array,
  least: number,
  lightest: number,
): number {
  let read = 0;
  for (let i = 0, first = 0; i < rows.length; first = ends[i++]) {
    let best = distances[rows[i]];
    if (best <= least + lightest) continue;
    const end = ends[i];
    for (let edge = first; edge < end; edge++) {
      if (least + weights[edge] >= best) continue;
      const offer = distances[neighbors[edge]] + weights[edge];
      if (offer < best) best = offer;
    }
    distances[rows[i]] = best;
    read += end - first;
  }
  return read;
}

function flagChanges(before: Float64Array, after: Float64Array, flags: Uint8Array, bound: number): number {
  let count = 0;
  for (let slot = 0; slot < flags.length; slot++)
    count += flags[slot] = after[slot] < before[slot] && after[slot] <= bound ? 1 : 0;
  return count;
}

function leastFlagged(distances: Float64Array, flags: Uint8Array): number {
  let least = Infinity;
  for (let slot = 0; slot < flags.length; slot++)
    if (distances[slot] < least && flags[slot]) least = distances[slot];
  return least;
}

async function finishIfSmall(share: Share, search: Search): Promise<number> {
  const { distances, changed } = search;
  if ((await total(share, Number(search.least < Infinity))) === 0) return 0;
  if ((await total(share, search.edgeCount)) > FEW_EDGES) {
    enqueue(
      share,
      search,
      Uint32Array.from(changed.keys()).filter((slot) => changed[slot] === 1),
    );
    search.changed = new Uint8Array(0);
    if (search.weighted) search.window *= await meanWeight(share);
    return 0;
  }
  await solveInOneShare(share, listEdges(share, search), distances, (graph) => {
    const found = new Float64Array(graph.addresses.length).fill(Infinity);
    const source = graph.addresses.indexOf(search.address);
    if (source >= 0) {
      found[source] = 0;
      settle(
        graph,
        found,
        { keys: [0], slots: [source] },
        Infinity,
        graph.addresses.indexOf(search.target ?? -1),
      );
    }
    return found;
  });
  return 0;
}

/** Infinity counts as 0. */
async function meanWeight(share: Share): Promise<number> {
  const weights = share.outEdges().attrs as Float64Array;
  let sum = 0;
  for (let edge = 0; edge < weights.length; edge++) if (weights[edge] < Infinity) sum += weights[edge];
  return (await total(share, sum)) / (await total(share, weights.length));
}

function listEdges(share: Share, { edgeCount, weighted }: Search): EdgeList {
  const { addresses } = share;
  const [sources, targets] = [new Uint32Array(edgeCount), new Uint32Array(edgeCount)];
  const weights = weighted ? new Float64Array(edgeCount) : undefined;
  let first = 0;
  for (const block of share.edgeBlocks()) {
    const { rows, ends, neighbors } = block;
    for (let i = 0, edge = 0; i < rows.length; i++) {
      for (; edge < ends[i]; edge++) {
        sources[first + edge] = addresses[neighbors[edge]];
        targets[first + edge] = addresses[rows[i]];
      }
    }
    weights?.set(block.attrs as Float64Array, first);
    first += neighbors.length;
  }
  return { sources, targets, weights };
}

async function advanceWindow(share: Share, search: Search): Promise<number> {
  const { distances, queue } = search;
  await updateBound(share, search);
  if (share.aggregated.nearest === Infinity || share.aggregated.nearest > search.bound) return 0;
  const [target] = search.target === undefined ? [-1] : share.slotsOf([search.target]);
  const { offsets, neighbors } = share.outEdges();
  const weights = search.weighted ? (share.outEdges().attrs as Float64Array) : undefined;
  const limit = share.partitions === 1 ? Infinity : share.aggregated.nearest + search.window;
  const changed = distinct(
    Uint32Array.from(settle({ offsets, neighbors, weights }, distances, queue, limit, target)),
  );
  const owned = await share.toOwners(distances, Math.min, changed);
  enqueue(share, search, concat(owned, await share.toMirrors(distances, distinct(concat(changed, owned)))));
  return queue.keys.length;
}

/** A slot that is sent twice would have its edges searched twice. */
function distinct(slots: Uint32Array): Uint32Array {
  return slots.sort().filter((slot, i) => i === 0 || slot !== slots[i - 1]);
}

function enqueue(share: Share, { distances, queue }: Search, slots: Uint32Array): void {
  for (let i = 0; i < slots.length; i++) push(queue, distances[slots[i]], slots[i]);
  share.aggregate('nearest', queue.keys[0] ?? Infinity);
}

/** Dijkstra's method, as far as the limit or the slot `target`, which may be −1. Returns the slots that came nearer. */
function settle(
  { offsets, neighbors, weights }: Omit<SmallGraph, 'addresses'>,
  distances: Float64Array,
  queue: Heap,
  limit: number,
  target: number,
): number[] {
  const changed: number[] = [];
  while (
    queue.keys.length > 0 &&
    queue.keys[0] <= limit &&
    (target < 0 || queue.keys[0] <= distances[target])
  ) {
    const distance = queue.keys[0];
    const slot = queue.slots[0];
    removeFirst(queue);
    if (distance > distances[slot]) continue;
    for (let edge = offsets[slot]; edge < offsets[slot + 1]; edge++) {
      const offer = distance + (weights ? weights[edge] : 1);
      if (offer >= distances[neighbors[edge]]) continue;
      distances[neighbors[edge]] = offer;
      push(queue, offer, neighbors[edge]);
      changed.push(neighbors[edge]);
    }
  }
  return changed;
}
