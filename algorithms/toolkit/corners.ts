// Sums over the triangles at each vertex, for triangles and lcc.
// Method: each edge is kept only at its less busy end, so no list is longer than √(2|E|), and owners copy their lists
// to their mirrors. A triangle is then found once, by the owner of its least busy corner: it marks the list of the
// middle corner, and looks for marks in that part of its own list which is busier still.
// Schank and Wagner, "Finding, counting and listing all triangles in large graphs", 2005.
import type { Adjacency } from '../../shared/api/blocks';
import type { Graph } from '../../shared/api/graph';
import { add } from './arithmetic';
import { type AnyShare, groupBy } from './shares';

/** A superstep follows about this many edges, so that a long search shows progress and can be saved. */
const SUPERSTEP_EDGES = 2 ** 20;
/** Vertices above this degree rank as equals, so that a degree and an address fit one double. */
const TOP_DEGREE = 2 ** 20;

/** The slot `s` has the edges `offsets[s]` up to `offsets[s + 1]`. */
interface Lists {
  offsets: Uint32Array;
  neighbors: Uint32Array;
  weights: Uint8Array;
}

interface Search {
  /** The busier neighbors of own slots, busiest first, and those of mirrors. */
  own: Lists;
  mirrored: Lists;
  /** Each slot's less busy neighbors among the own slots, and where in their lists it stands. */
  below: Lists & { positions: Uint32Array };
  /** By slot, and one more for vertices without a slot. Both are all 0 between two middle corners. */
  marks: Uint8Array;
  atBusiest: Int32Array;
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
    prepare: (share) => prepare(share, weigh as (attr: unknown) => number),
    start: (share) => ({ next: 0, sums: new Float64Array(share.slotCount + 1) }),
    steps: [
      function search({ slotCount }, state, search) {
        const { offsets } = search.below;
        const lastEdge = offsets[state.next] + SUPERSTEP_EDGES;
        while (state.next < slotCount && offsets[state.next] < lastEdge)
          addTriangles(state.next++, search, state.sums);
        return slotCount - state.next;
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

async function prepare(share: AnyShare, weigh?: (attr: unknown) => number): Promise<Search> {
  const { addresses, slotCount } = share;
  const edges = share.inEdges();
  // Busier vertices have lower keys.
  const keys = new Float64Array(slotCount);
  for (let slot = 0; slot < share.ownCount; slot++) {
    const degree = Math.min(TOP_DEGREE, edges.offsets[slot + 1] - edges.offsets[slot]);
    keys[slot] = (TOP_DEGREE - degree) * 2 ** 32 + addresses[slot];
  }
  await share.toMirrors(keys);
  const { rows, upwards } = edgesToBusier(edges, keys, weigh);
  const [offsets, neighbors, weights] = groupBy(slotCount, upwards.neighbors, rows, upwards.weights);
  const below = { offsets, neighbors, weights, positions: new Uint32Array(rows.length) };
  // A Uint32Array keeps the low 32 bits of a key, which are the address.
  sortLists(upwards, below, share.slotsOf(new Uint32Array(keys.sort())));

  const sent = upwards.neighbors.map((slot) => addresses[slot]);
  const [mirrors, theirs, theirWeights] = await share.sendToMirrors(rows, sent, upwards.weights);
  const slots = new Uint32Array(share.slotsOf(theirs).buffer).map((slot) => Math.min(slot, slotCount));
  const [starts, ...columns] = groupBy(slotCount, mirrors, slots, theirWeights);
  return {
    own: upwards,
    mirrored: { offsets: starts, neighbors: columns[0], weights: columns[1] },
    below,
    marks: new Uint8Array(slotCount + 1),
    atBusiest: new Int32Array(slotCount + 1),
  };
}

/** `rows` has each edge's less busy end. */
function edgesToBusier(edges: Adjacency<unknown>, keys: Float64Array, weigh?: (attr: unknown) => number) {
  const offsets = new Uint32Array(edges.offsets.length);
  const [rows, neighbors] = [0, 1].map(() => new Uint32Array(edges.neighbors.length));
  const weights = new Uint8Array(edges.neighbors.length);
  const attrs = weigh && edges.attrs;
  let count = 0;
  for (let row = 0; row < keys.length; offsets[++row] = count) {
    for (let edge = edges.offsets[row]; edge < edges.offsets[row + 1]; edge++) {
      if (keys[edges.neighbors[edge]] > keys[row]) continue;
      rows[count] = row;
      neighbors[count] = edges.neighbors[edge];
      weights[count++] = attrs ? weigh(attrs[edge]) : 1;
    }
  }
  const upwards = { offsets, neighbors: neighbors.subarray(0, count), weights: weights.subarray(0, count) };
  return { rows: rows.subarray(0, count), upwards };
}

/** Writes the own lists anew from the other side, which orders them without a comparison. */
function sortLists(own: Lists, below: Search['below'], busiestFirst: Int32Array): void {
  const next = own.offsets.slice();
  for (let i = 0; i < busiestFirst.length; i++) {
    const slot = busiestFirst[i];
    for (let edge = below.offsets[slot]; edge < below.offsets[slot + 1]; edge++) {
      const position = (below.positions[edge] = next[below.neighbors[edge]]++);
      own.neighbors[position] = slot;
      own.weights[position] = below.weights[edge];
    }
  }
}

function addTriangles(
  middle: number,
  { own, mirrored, below, marks, atBusiest }: Search,
  sums: Float64Array,
): void {
  if (below.offsets[middle] === below.offsets[middle + 1]) return;
  const above = own.offsets[middle] < own.offsets[middle + 1] ? own : mirrored;
  const first = above.offsets[middle];
  const end = above.offsets[middle + 1];
  for (let edge = first; edge < end; edge++) marks[above.neighbors[edge]] = above.weights[edge];

  const { offsets, neighbors, weights } = own;
  for (let edge = below.offsets[middle]; edge < below.offsets[middle + 1]; edge++) {
    const least = below.neighbors[edge];
    const weight = below.weights[edge];
    let atLeast = 0;
    let atMiddle = 0;
    for (let side = offsets[least], last = below.positions[edge]; side < last; side++) {
      const busiest = neighbors[side];
      const mark = marks[busiest];
      // All ones if it is marked, without a branch that the processor could not predict.
      const closes = (0 - mark) >> 8;
      atLeast = (atLeast + mark) | 0;
      atMiddle = (atMiddle + (closes & weights[side])) | 0;
      atBusiest[busiest] += closes & weight;
    }
    sums[least] += atLeast;
    sums[middle] += atMiddle;
  }

  for (let edge = first; edge < end; edge++) {
    const busiest = above.neighbors[edge];
    sums[busiest] += atBusiest[busiest];
    marks[busiest] = atBusiest[busiest] = 0;
  }
}
