// Sums over the triangles at each vertex, for triangles and lcc.
// Method: each edge is kept only at its less busy end, so no list is longer than √(2|E|), and owners copy their
// lists to their mirrors. A triangle is then found once, by the owner of its least busy corner.
// Chiba and Nishizeki, "Arboricity and subgraph listing algorithms", 1985.
import type { Graph } from '../../shared/api/graph';
import { add } from './arithmetic';
import { type AnyShare, concat, groupBy } from './shares';

/** A superstep searches from vertices with about this many edges in all, so that a long search can be saved. */
const SUPERSTEP_EDGES = 2 ** 19;

/** The slot `s` has the busier neighbors `offsets[s]` up to `offsets[s + 1]`. */
interface BusierLists {
  offsets: Uint32Array;
  neighbors: Uint32Array;
  weights: Uint8Array;
}

export interface CornerOptions<E> {
  /** Merges the values of the edges between two vertices. */
  mergeAttrs?: (a: E, b: E) => E;
  /** What a side with that merged value counts for: a whole number from 1 to 255. Default: 1. */
  weigh?: (attr: E) => number;
  /** A vertex's result, from the weights of the sides opposite it and its number of distinct neighbors. */
  result: (sum: number, degree: number) => number;
}

/** Adds up, for each vertex, the sides that lie opposite it in its triangles. Direction and loops are ignored. */
export function sumOverTriangles<V, E>(
  graph: Graph<V, E>,
  { mergeAttrs, weigh, result }: CornerOptions<E>,
): Graph<number, E> {
  return graph.blocks({
    layout: 'simple',
    attrs: weigh !== undefined,
    mergeAttrs,
    prepare: async (share) => ({
      lists: await withMirrorsLists(share, await busierLists(share, weigh as (attr: unknown) => number)),
      marks: new Uint8Array(share.slotCount),
    }),
    start: (share) => ({ next: 0, sums: new Float64Array(share.slotCount) }),
    steps: [
      function search({ ownCount }, state, { lists, marks }) {
        const lastEdge = lists.offsets[state.next] + SUPERSTEP_EDGES;
        while (state.next < ownCount && lists.offsets[state.next] < lastEdge)
          addTriangles(state.next++, lists, marks, state.sums);
        return ownCount - state.next;
      },
      async function collect(share, { sums }) {
        await share.toOwners(sums, add);
        return 0;
      },
    ],
    finish(share, { sums }) {
      const { offsets } = share.inEdges();
      return sums
        .subarray(0, share.ownCount)
        .map((sum, slot) => result(sum, offsets[slot + 1] - offsets[slot]));
    },
  });
}

/** Each own vertex's edges to busier ones, as three columns. */
async function busierLists(share: AnyShare, weigh?: (attr: unknown) => number) {
  const { offsets, neighbors } = share.inEdges();
  const { addresses } = share;
  const degrees = offsets.subarray(1).map((end, slot) => end - offsets[slot]);
  await share.toMirrors(degrees);
  const attrs = weigh && share.inEdges().attrs;
  const rows = new Uint32Array(neighbors.length);
  const busier = new Uint32Array(neighbors.length);
  const weights = new Uint8Array(neighbors.length);
  let count = 0;
  for (let row = 0; row < share.ownCount; row++) {
    for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) {
      const other = neighbors[edge];
      if ((degrees[other] - degrees[row] || addresses[row] - addresses[other]) < 0) continue;
      rows[count] = row;
      busier[count] = addresses[other];
      weights[count++] = attrs ? weigh(attrs[edge]) : 1;
    }
  }
  return [rows.subarray(0, count), busier.subarray(0, count), weights.subarray(0, count)] as const;
}

async function withMirrorsLists(
  share: AnyShare,
  own: readonly [Uint32Array, Uint32Array, Uint8Array],
): Promise<BusierLists> {
  const mirrored = await share.sendToMirrors(...own);
  const rows = concat(own[0], mirrored[0]);
  const slots = share.slotsOf(concat(own[1], mirrored[1]));
  const allWeights = new Uint8Array(rows.length);
  allWeights.set(own[2]);
  allWeights.set(mirrored[2], own[2].length);
  // A vertex without a slot is no own vertex's neighbor, so it closes no triangle here. It goes in a row apart.
  for (let i = 0; i < rows.length; i++) if (slots[i] < 0) rows[i] = share.slotCount;
  const [offsets, neighbors, weights] = groupBy(
    share.slotCount + 1,
    rows,
    new Uint32Array(slots.buffer),
    allWeights,
  );
  return { offsets, neighbors, weights };
}

/** `marks` is all 0 before and after. */
function addTriangles(first: number, lists: BusierLists, marks: Uint8Array, sums: Float64Array): void {
  const { offsets, neighbors, weights } = lists;
  const start = offsets[first];
  const end = offsets[first + 1];
  for (let edge = start; edge < end; edge++) marks[neighbors[edge]] = weights[edge];
  for (let edge = start; edge < end; edge++) {
    const second = neighbors[edge];
    const weight = weights[edge];
    let atFirst = 0;
    let atSecond = 0;
    for (let side = offsets[second], last = offsets[second + 1]; side < last; side++) {
      const third = neighbors[side];
      // 1 if the third is marked, without a branch that the processor could not predict.
      const closes = (marks[third] + 255) >> 8;
      atFirst += closes * weights[side];
      atSecond += marks[third];
      sums[third] += closes * weight;
    }
    sums[first] += atFirst;
    sums[second] += atSecond;
  }
  for (let edge = start; edge < end; edge++) marks[neighbors[edge]] = 0;
}
