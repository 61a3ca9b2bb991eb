// Distances from one vertex, for bfs and sssp.
// Method: at first each vertex pulls from its in-edges, which are stored that way, and stops as soon as nothing can
// be nearer. That settles a graph with hubs in a few sweeps. If it has not once the sweeps have cost as much as
// turning the edges round, each share goes on with Dijkstra's method, all within one sliding window of distances.
// Beamer, Asanović and Patterson, "Direction-optimizing breadth-first search", 2012; Meyer and Sanders, "Δ-stepping", 2003.
import type { EdgeBlock, GraphShare } from '../../shared/api/blocks';
import type { Graph } from '../../shared/api/graph';
import type { VertexId } from '../../shared/ids';
import { add } from './arithmetic';
import { type Heap, push, removeFirst } from './heap';
import { type EdgeList, type SmallGraph, solveInOneShare } from './one-share';
import { concat, spread, total } from './shares';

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
  source: VertexId;
  weighted: boolean;
  /** By slot. */
  distances: Float64Array;
  /** The slots whose out-edges may have a shorter way to offer: a list while sweeping, and then a queue. */
  changed: Uint32Array;
  queue: Heap;
  edgeCount: number;
  sweepBudget: number;
  lightest: number;
  window: number;
}

/**
 * Each vertex's least number of hops from the source, or with `weighted` its least total weight; `Infinity` where the
 * source does not reach. Resolves to `undefined` if a weight is not a number from 0.
 */
export async function distancesFrom<V, E>(
  graph: Graph<V, E>,
  source: VertexId,
  weighted: boolean,
): Promise<Graph<number, E> | undefined> {
  const run = graph.blocks<Search, number, Uint32Array, Totals>({
    attrs: weighted,
    aggregators: {
      nearest: { initial: Infinity, merge: Math.min },
      unusable: { initial: false, merge: (a, b) => a || b },
    },
    stopWhen: weighted ? ({ aggregated }) => aggregated.unusable : undefined,
    prepare: (share) => new Uint32Array(share.slotCount),
    start: (share) => start(share, source, weighted),
    steps: [sweep, finishIfSmall, advanceWindow],
    finish: (_share, { distances }) => distances,
  });
  return weighted && (await run.summary()).aggregated.unusable ? undefined : run;
}

async function start(share: Share, source: VertexId, weighted: boolean): Promise<Search> {
  const blocks = share.edgeBlocks();
  const edgeCount = blocks.reduce((count, { neighbors }) => count + neighbors.length, 0);
  const weights = weighted ? blocks.map(({ attrs }) => summarize(attrs)) : [{ lightest: 1, sum: edgeCount }];
  const lightest = weights.reduce((least, block) => Math.min(least, block.lightest), Infinity);
  share.aggregate('unusable', !(lightest >= 0));
  const sum = await total(share, weights.map((block) => block.sum).reduce(add, 0));
  const window = (WINDOW * sum) / Math.max(1, await total(share, edgeCount));

  const distances = new Float64Array(share.slotCount).fill(Infinity);
  const own = [(share.ids as VertexId[]).indexOf(source)].filter((slot) => slot >= 0);
  for (const slot of own) distances[slot] = 0;
  const changed = Uint32Array.of(...own, ...(await share.toMirrors(distances, own)));
  const sweepBudget = MOST_SWEEPS * edgeCount;
  const queue = { keys: [], slots: [] };
  return { source, weighted, distances, changed, queue, edgeCount, sweepBudget, lightest, window };
}

/** The lightest is NaN if one is no number. The sum leaves out Infinity. */
function summarize(weights: ArrayLike<unknown>): { lightest: number; sum: number } {
  if (!(weights instanceof Float64Array)) return { lightest: NaN, sum: 0 };
  let lightest = Infinity;
  let sum = 0;
  for (let edge = 0; edge < weights.length; edge++) {
    const weight = weights[edge];
    if (weight !== weight) return { lightest: NaN, sum: 0 };
    if (weight < lightest) lightest = weight;
    if (weight < Infinity) sum += weight;
  }
  return { lightest, sum };
}

async function sweep(share: Share, search: Search, room: Uint32Array): Promise<number> {
  const { distances } = search;
  const floor = leastAt(distances, search.changed) + search.lightest;
  const progress = { count: 0, cost: 0 };
  for (const block of floor < Infinity ? share.edgeBlocks() : [])
    sweepBlock(
      block,
      search.weighted ? (block.attrs as Float64Array) : undefined,
      distances,
      floor,
      room,
      progress,
    );
  const changed = room.subarray(0, progress.count);
  search.changed = concat(changed, await spread(share, distances, Math.min, changed));
  search.sweepBudget -= progress.cost;
  return search.sweepBudget > 0 ? search.changed.length : 0;
}

function leastAt(distances: Float64Array, slots: Uint32Array): number {
  let least = Infinity;
  for (let i = 0; i < slots.length; i++) if (distances[slots[i]] < least) least = distances[slots[i]];
  return least;
}

/** No edge has a new offer below `floor`. */
function sweepBlock(
  { rows, ends, neighbors }: EdgeBlock<unknown>,
  weights: Float64Array | undefined,
  distances: Float64Array,
  floor: number,
  changed: Uint32Array,
  progress: { count: number; cost: number },
): void {
  let cost = rows.length;
  for (let i = 0; i < rows.length; i++) {
    const first = i === 0 ? 0 : ends[i - 1];
    let best = distances[rows[i]];
    let edge = first;
    for (const end = ends[i]; edge < end && best > floor; edge++) {
      const offer = distances[neighbors[edge]] + (weights ? weights[edge] : 1);
      if (offer < best) best = offer;
    }
    cost += edge - first;
    if (best < distances[rows[i]]) {
      distances[rows[i]] = best;
      changed[progress.count++] = rows[i];
    }
  }
  progress.cost += cost;
}

async function finishIfSmall(share: Share, search: Search): Promise<number> {
  const { distances, changed } = search;
  search.changed = new Uint32Array(0);
  if ((await total(share, changed.length)) === 0) return 0;
  if ((await total(share, search.edgeCount)) > FEW_EDGES) {
    enqueue(share, search, changed);
    return 0;
  }
  const source = await total(share, share.addresses[(share.ids as VertexId[]).indexOf(search.source)] ?? 0);
  await solveInOneShare(share, listEdges(share, search), distances, (graph) => {
    const found = new Float64Array(graph.addresses.length).fill(Infinity);
    const first = graph.addresses.indexOf(source);
    if (first < 0) return found;
    found[first] = 0;
    settle(graph, found, { keys: [0], slots: [first] }, Infinity);
    return found;
  });
  return 0;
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
  if (share.aggregated.nearest === Infinity) return 0;
  const { offsets, neighbors } = share.outEdges();
  const weights = search.weighted ? (share.outEdges().attrs as Float64Array) : undefined;
  const limit = share.partitions === 1 ? Infinity : share.aggregated.nearest + search.window;
  const changed = Uint32Array.from(settle({ offsets, neighbors, weights }, distances, queue, limit));
  enqueue(share, search, await spread(share, distances, Math.min, changed));
  return queue.keys.length;
}

function enqueue(share: Share, { distances, queue }: Search, slots: Uint32Array): void {
  for (let i = 0; i < slots.length; i++) push(queue, distances[slots[i]], slots[i]);
  share.aggregate('nearest', queue.keys[0] ?? Infinity);
}

/** Dijkstra's method, as far as the limit. Returns the slots that came nearer. */
function settle(
  { offsets, neighbors, weights }: Omit<SmallGraph, 'addresses'>,
  distances: Float64Array,
  queue: Heap,
  limit: number,
): number[] {
  const changed: number[] = [];
  while (queue.keys.length > 0 && queue.keys[0] <= limit) {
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
