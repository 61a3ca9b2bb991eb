// Sums over the triangles at each vertex, for triangles and lcc.
// Method: each edge is kept only at its less busy end, so no list is longer than √(2|E|), and owners copy their lists
// to their mirrors. A triangle is then found once, by the owner of its least busy corner: it marks the list of the
// middle corner, and looks for marks in that part of its own list which is busier still.
// Schank and Wagner, "Finding, counting and listing all triangles in large graphs", 2005.
import type { Adjacency } from '../../shared/api/blocks';
import type { Graph } from '../../shared/api/graph';
import { add } from './arithmetic';
import { lookUp } from './ordinals';
import { type AnyShare, groupBy } from './shares';

/** A superstep follows about this many edges, so that a long search shows progress and can be saved. */
const SUPERSTEP_EDGES = 2 ** 20;
/** Vertices above this degree rank as equals, so that a degree and an address fit one double. */
const TOP_DEGREE = 2 ** 20;
/** This many weights add up to less than the three bytes that a mark has for them. */
const SIDES_IN_A_MARK = 2 ** 16;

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
  /**
   * By slot, and one more for vertices without a slot. The low byte is the weight of the side to the middle corner, or
   * 0. The rest adds up the sides opposite, and means nothing where that byte is 0, so the search need not branch.
   */
  marks: Int32Array;
  isWeighted: boolean;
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

  const sent = lookUp(upwards.neighbors, addresses);
  const [mirrors, theirs, theirWeights] = await share.sendToMirrors(rows, sent, upwards.weights);
  const slots = orElse(share.slotsOf(theirs), slotCount);
  const [starts, ...columns] = groupBy(slotCount, mirrors, slots, theirWeights);
  return {
    own: upwards,
    mirrored: { offsets: starts, neighbors: columns[0], weights: columns[1] },
    below,
    marks: new Int32Array(slotCount + 1),
    isWeighted: weigh !== undefined,
  };
}

function orElse(slots: Int32Array, missing: number): Uint32Array {
  for (let i = 0; i < slots.length; i++) if (slots[i] < 0) slots[i] = missing;
  return new Uint32Array(slots.buffer);
}

/** `rows` has each edge's less busy end. */
function edgesToBusier(edges: Adjacency<unknown>, keys: Float64Array, weigh?: (attr: unknown) => number) {
  const offsets = new Uint32Array(edges.offsets.length);
  const room = new Uint32Array(edges.neighbors.length);
  for (let row = 0; row < keys.length; row++)
    offsets[row + 1] = listBusier(row, edges, keys, room, offsets[row]);
  const kept = room.subarray(0, offsets[keys.length]);
  const rows = new Uint32Array(kept.length);
  for (let row = 0; row < keys.length; row++) rows.fill(row, offsets[row], offsets[row + 1]);
  const weights = new Uint8Array(kept.length).fill(1);
  if (weigh) for (let i = 0, { attrs } = edges; i < kept.length; i++) weights[i] = weigh(attrs[kept[i]]);
  return { rows, upwards: { offsets, neighbors: lookUp(kept, edges.neighbors), weights } };
}

/** Lists the row's edges to busier vertices from `count` on, and returns the new count. */
function listBusier(
  row: number,
  { offsets, neighbors }: Adjacency<unknown>,
  keys: Float64Array,
  into: Uint32Array,
  count: number,
): number {
  for (let edge = offsets[row], end = offsets[row + 1], key = keys[row]; edge < end; edge++) {
    into[count] = edge;
    // Without a branch, which the processor could not predict.
    count += Number(keys[neighbors[edge]] < key);
  }
  return count;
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

function addTriangles(middle: number, search: Search, sums: Float64Array): void {
  const { own, mirrored, below, marks } = search;
  const { offsets, neighbors, weights } = own.offsets[middle] < own.offsets[middle + 1] ? own : mirrored;
  const [first, end] = [offsets[middle], offsets[middle + 1]];
  const closeSides = search.isWeighted ? closeWeightedSides : closePlainSides;
  for (let from = below.offsets[middle]; from < below.offsets[middle + 1]; from += SIDES_IN_A_MARK) {
    for (let edge = first; edge < end; edge++) marks[neighbors[edge]] = weights[edge];
    sums[middle] += closeSides(
      search,
      from,
      Math.min(from + SIDES_IN_A_MARK, below.offsets[middle + 1]),
      sums,
    );
    for (let edge = first; edge < end; edge++) {
      sums[neighbors[edge]] += marks[neighbors[edge]] >>> 8;
      marks[neighbors[edge]] = 0;
    }
  }
}

// These two find the triangles on some of the sides below the middle corner, and return that corner's sum.

function closePlainSides(
  { own, below, marks }: Search,
  from: number,
  to: number,
  sums: Float64Array,
): number {
  const { offsets, neighbors } = own;
  let atMiddle = 0;
  for (let edge = from; edge < to; edge++) {
    const least = below.neighbors[edge];
    let found = 0;
    for (let side = offsets[least], last = below.positions[edge]; side < last; side++) {
      const busiest = neighbors[side];
      const mark = marks[busiest];
      marks[busiest] = (mark + 256) | 0;
      found = (found + (mark & 1)) | 0;
    }
    sums[least] += found;
    atMiddle += found;
  }
  return atMiddle;
}

function closeWeightedSides(
  { own, below, marks }: Search,
  from: number,
  to: number,
  sums: Float64Array,
): number {
  const { offsets, neighbors, weights } = own;
  let atMiddle = 0;
  for (let edge = from; edge < to; edge++) {
    const least = below.neighbors[edge];
    const weight = below.weights[edge] << 8;
    let atLeast = 0;
    let closed = 0;
    for (let side = offsets[least], last = below.positions[edge]; side < last; side++) {
      const busiest = neighbors[side];
      const mark = marks[busiest];
      marks[busiest] = (mark + weight) | 0;
      const opposite = mark & 255;
      atLeast = (atLeast + opposite) | 0;
      closed = (closed + (((0 - opposite) >> 8) & weights[side])) | 0;
    }
    sums[least] += atLeast;
    atMiddle += closed;
  }
  return atMiddle;
}
