// Many breadth-first searches at once, in batches that are cut to fit the memory budget.
import type { Graph, NeighborDirection } from '../../shared/api/graph';
import type { SendMsg } from '../../shared/api/pregel';
import type { VertexSet } from '../../shared/api/sets';
import { add } from '../toolkit';
import { degrees } from '../degrees';
import { bytesOf, type PositionSet, PositionSets } from './position-sets';

/** The searches that have come to a vertex: in fewer than k hops, and in exactly k. */
export interface Reach {
  nearer: PositionSet;
  frontier: PositionSet;
}

export interface Search {
  k: number;
  /** The way that searches follow edges. */
  direction: NeighborDirection;
  /** Every vertex starts the search whose position it holds. Positions are below this. */
  positions: number;
  /** The memory that the caller will need for what reached a vertex. */
  resultBytes?: (reach: Reach) => number;
}

/** The searches from `start` to before `end`, whose positions in `reached` count from `start`. */
export interface Batch {
  start: number;
  end: number;
  reached: VertexSet<Reach>;
}

/** A set is alive as a value, a mirror, a message and their encodings, and its garbage lingers. */
const COPIES = 8;
/** Batches differ, so the next is aimed below the allowance. */
const AIM = 0.8;
const MOST_GROWTH = 4;

// One function for each direction, so that the engine ships only the end that is read.
const PASS_ON: Record<NeighborDirection, SendMsg<PositionSet | null, unknown, PositionSet>> = {
  out: (edge) => {
    if (edge.srcAttr !== null) edge.sendToDst(edge.srcAttr);
  },
  in: (edge) => {
    if (edge.dstAttr !== null) edge.sendToSrc(edge.dstAttr);
  },
  either: (edge) => {
    if (edge.srcAttr !== null) edge.sendToDst(edge.srcAttr);
    if (edge.dstAttr !== null) edge.sendToSrc(edge.dstAttr);
  },
};

/** Tries all searches as one batch, which suits a sparse graph, and then sizes each batch by the one before. */
export async function* searchInBatches<E>(graph: Graph<number, E>, search: Search): AsyncGenerator<Batch> {
  // A worker may mirror every vertex, so more workers do not allow larger batches.
  const allowance = graph.memoryBudgetBytes / graph.numPartitions / COPIES;
  const fanOut = (await degrees(graph, { direction: search.direction })).vertices;
  let width = search.positions;
  for (let start = 0; start < search.positions;) {
    const end = Math.min(start + width, search.positions);
    const limit = end - start === 1 ? Infinity : allowance;
    const { reached, bytes } = await searchBatch(graph, fanOut, search, { start, end, limit });
    width = Math.max(1, Math.floor((end - start) * Math.min(MOST_GROWTH, (AIM * allowance) / bytes)));
    if (reached === undefined) continue;
    yield { start, end, reached };
    start = end;
  }
}

/** Gives up, leaving out `reached`, before a hop that could need more than `limit` bytes. */
async function searchBatch<E>(
  graph: Graph<number, E>,
  fanOut: VertexSet<number>,
  { k, direction, resultBytes }: Search,
  { start, end, limit }: { start: number; end: number; limit: number },
): Promise<{ reached?: VertexSet<Reach>; bytes: number }> {
  const sets = new PositionSets(end - start);
  const allBitmaps = sets.bitmapBytes * (await graph.numVertices());
  let state = graph.mapVertices((_id, position): Reach | null =>
    position >= start && position < end ? { nearer: [], frontier: [position - start] } : null,
  );
  const touched = () => state.vertices.filter((_id, reach) => reach !== null) as VertexSet<Reach>;

  let bytes = 0;
  for (let hop = 0; hop < k; hop++) {
    const [held, sent] = (await touched()
      .innerJoin(fanOut, (_id, { nearer, frontier }, edges) => [
        bytesOf(nearer) + bytesOf(frontier),
        bytesOf(frontier) * edges,
      ])
      .reduce((a, b) => [a[0] + b[0], a[1] + b[1]])) ?? [0, 0];
    bytes = Math.max(bytes, held + Math.min(sent, allBitmaps));
    if (bytes > limit) return { bytes };

    const arrivals = state
      .mapVertices((_id, reach) => (reach?.frontier.length ? reach.frontier : null))
      .aggregateMessages<PositionSet>(PASS_ON[direction], (a, b) => sets.union(a, b));
    state = state.outerJoinVertices(arrivals, (_id, reach, arrived) => advance(sets, reach, arrived));
    if (sent === 0) break;
  }
  if (resultBytes) bytes = Math.max(bytes, (await touched().mapValues(resultBytes).reduce(add)) ?? 0);
  return bytes > limit ? { bytes } : { reached: touched(), bytes };
}

function advance(sets: PositionSets, reach: Reach | null, arrived: PositionSet | undefined): Reach | null {
  if (reach === null && arrived === undefined) return null;
  const nearer = reach ? sets.union(reach.nearer.slice(), reach.frontier) : [];
  return { nearer, frontier: arrived ? sets.difference(arrived, nearer) : [] };
}
