// What triangles and lcc share: neighbour sets that are quick to intersect.
import type { Graph } from '../shared/api/graph';
import type { VertexSet } from '../shared/api/sets';

/** The fewest vertices that are ranked by degree. The rest follow in id order. */
const RANKED = 65_536;
const BITMAP_WORDS_PER_NEIGHBOR = 2;
const HEADER = 2;

/**
 * A vertex's rank, the length of its bitmap, a bitmap of its neighbours among the first ranks, and all their ranks
 * in rising order. Hubs rank first, so most look-ups fall in the bitmap. One array travels cheaper than three.
 */
export type Neighborhood = Uint32Array;

/** Gives the vertices distinct ranks, busiest first, so that none has more than √(2|E|) neighbours before it. */
export async function rankByDegree<V, E>(simple: Graph<V, E>): Promise<Graph<number, E>> {
  const hubs = await simple.degrees.top(
    Math.max(RANKED, Math.ceil(Math.sqrt(2 * (await simple.numEdges())))),
  );
  const hubRanks = new Map(hubs.map(([id], rank) => [id, rank]));
  return simple.outerJoinVertices(
    simple.vertices.ordinals(),
    (id, _attr, ordinal) => hubRanks.get(id) ?? hubRanks.size + ordinal!,
  );
}

/** `ranked` must have no loops, and at most one edge between two vertices. */
export function neighborhoods<E>(ranked: Graph<number, E>): VertexSet<Neighborhood> {
  const neighbors = ranked.collectMessages<number>((edge) => {
    edge.sendToDst(edge.srcAttr);
    edge.sendToSrc(edge.dstAttr);
  });
  return ranked.vertices.leftJoin(neighbors, (_id, rank, ranks = []) => {
    const last = ranks.reduce((a, b) => Math.max(a, b), 0);
    const words = Math.min(BITMAP_WORDS_PER_NEIGHBOR * ranks.length, (last >>> 5) + 1);
    const packed = new Uint32Array(HEADER + words + ranks.length);
    packed[0] = rank;
    packed[1] = words;
    for (const other of ranks) if (other >>> 5 < words) packed[HEADER + (other >>> 5)] |= 1 << other;
    packed.set(ranks, HEADER + words);
    if (ranks.length > 1) packed.subarray(HEADER + words).sort();
    return packed;
  });
}

export function rankOf(vertex: Neighborhood): number {
  return vertex[0];
}

export function degreeOf(vertex: Neighborhood): number {
  return vertex.length - HEADER - vertex[1];
}

/** Counts the neighbours of `later` that rank before it and are neighbours of `other` too. */
export function countShared(later: Neighborhood, other: Neighborhood): number {
  const rank = later[0];
  const inBitmap = Math.min(rank, other[1] * 32);
  let shared = 0;
  let at = HEADER + later[1];
  for (; at < later.length && later[at] < inBitmap; at++) {
    shared += (other[HEADER + (later[at] >>> 5)] >>> later[at]) & 1;
  }
  let low = HEADER + other[1];
  for (; at < later.length && later[at] < rank; at++) {
    for (let high = other.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (other[middle] < later[at]) low = middle + 1;
      else high = middle;
    }
    if (low === other.length) break;
    if (other[low] === later[at]) shared++;
  }
  return shared;
}
