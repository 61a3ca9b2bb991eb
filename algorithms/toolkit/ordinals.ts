// A vertex's ordinal is its place in id order. Unlike a slot or an address it does not depend on the partitions, so a
// program that draws lots and breaks ties by ordinals gives the same result for any number of them.
import type { GraphShare, NumberArray } from '../../shared/api/blocks';
import type { Graph } from '../../shared/api/graph';
import type { Table } from '../../shared/api/table';
import type { VertexId } from '../../shared/ids';
import { groupBy, type AnyShare } from './shares';

/** A share of a graph that `numbered` gave. */
export type NumberedShare = GraphShare<number, unknown>;

/** Row `i` is that of the vertex `nodes[i]`, and has the edges `offsets[i]` up to `offsets[i + 1]`. */
export interface Rows {
  nodes: Uint32Array;
  offsets: Uint32Array;
  neighbors: Uint32Array;
  /** Absent when all are 1. */
  weights?: Float64Array;
}

/** The graph with each vertex's ordinal as its value. */
export function numbered<V, E>(graph: Graph<V, E>): Graph<number, E> {
  return graph.outerJoinVertices(graph.vertices.ordinals(), (_id, _attr, ordinal) => ordinal!);
}

/** By slot, mirrors included. It is an exchange. */
export async function ordinalsOf(share: NumberedShare): Promise<Uint32Array> {
  const ordinals = new Uint32Array(share.slotCount);
  for (const slot of share.vertices) ordinals[slot] = share.values[slot];
  await share.toMirrors(ordinals);
  return ordinals;
}

/** Fills `whole`, by ordinal, with what each vertex has in its owner's column. It is an exchange. */
export async function byOrdinal<C extends NumberArray>(
  share: NumberedShare,
  column: ArrayLike<number>,
  whole: C,
): Promise<C> {
  const { vertices, values } = share;
  const own = [vertices.map((slot) => values[slot]), new Float64Array(vertices).map((slot) => column[slot])];
  for (const [ordinals, numbers] of await share.swap(() => own))
    for (let i = 0; i < ordinals.length; i++) whole[ordinals[i]] = numbers[i];
  return whole;
}

/** A second numbering that does not depend on the partitions: by falling degree, and then by id. */
export interface Ranking {
  /** By slot, mirrors included. */
  ranks: Uint32Array;
  /** By rank. */
  ordinals: Uint32Array;
}

/** What most edges lead to then lies together in the processor's cache. `degrees` are by own slot. It is an exchange. */
export async function rankingOf(
  share: NumberedShare,
  count: number,
  degrees: Uint32Array = share.inDegrees.map((degree, slot) => degree + share.outDegrees[slot]),
): Promise<Ranking> {
  const all = await byOrdinal(share, degrees, new Uint32Array(count));
  const most = Math.min(
    count,
    all.reduce((a, b) => Math.max(a, b), 0),
  );
  const [, ordinals] = groupBy(
    most + 1,
    all.map((degree) => most - Math.min(degree, most)),
    upTo(count),
  );
  const byOrdinals = new Uint32Array(count);
  for (let rank = 0; rank < count; rank++) byOrdinals[ordinals[rank]] = rank;
  return { ranks: lookUp(await ordinalsOf(share), byOrdinals), ordinals };
}

/** Replaces each number with what the table has for it. */
export function lookUp(numbers: Uint32Array, table: Uint32Array): Uint32Array {
  const found = new Uint32Array(numbers.length);
  for (let i = 0; i < numbers.length; i++) found[i] = table[numbers[i]];
  return found;
}

/**
 * The share's in-edges by own slot, with each neighbor once and in the order of their `ordinals`, or ranks. `merge` gives the
 * weight of parallel edges; without it there are no weights.
 */
export function sortedEdges(
  share: AnyShare,
  ordinals: Uint32Array,
  merge?: (a: number, b: number) => number,
): Omit<Rows, 'nodes'> {
  const given = share.inEdges();
  const rows = new Uint32Array(given.neighbors.length);
  for (let slot = 0; slot < share.ownCount; slot++)
    rows.fill(slot, given.offsets[slot], given.offsets[slot + 1]);
  const count = ordinals.reduce((most, ordinal) => Math.max(most, ordinal + 1), 0);
  const attrs = merge ? [given.attrs as Float64Array] : [];
  const [, byNeighbor, ...columns] = groupBy(
    count,
    lookUp(given.neighbors, ordinals),
    rows,
    given.neighbors,
    ...attrs,
  );
  const [offsets, neighbors, weights] = groupBy(share.ownCount, byNeighbor, ...columns);

  let kept = 0;
  for (let slot = 0, edge = 0; slot < share.ownCount; slot++) {
    for (const end = offsets[slot + 1]; edge < end; edge++) {
      const isRepeat = kept > offsets[slot] && neighbors[kept - 1] === neighbors[edge];
      if (!isRepeat) neighbors[kept++] = neighbors[edge];
      if (merge) weights[kept - 1] = isRepeat ? merge(weights[kept - 1], weights[edge]) : weights[edge];
    }
    offsets[slot + 1] = kept;
  }
  return { offsets, neighbors: neighbors.subarray(0, kept), weights: weights?.subarray(0, kept) };
}

/** Gives every share the rows of all, so that row `i` is that of the vertex `i`. It is an exchange. */
export async function allRows(share: AnyShare, own: Rows, count: number): Promise<Rows> {
  const parts = await share.swap(() => own);
  const offsets = new Uint32Array(count + 1);
  for (const part of parts)
    part.nodes.forEach((node, i) => (offsets[node + 1] += part.offsets[i + 1] - part.offsets[i]));
  for (let node = 0; node < count; node++) offsets[node + 1] += offsets[node];
  const neighbors = new Uint32Array(offsets[count]);
  const weights = own.weights && new Float64Array(offsets[count]);
  for (const part of parts) {
    part.nodes.forEach((node, i) => {
      for (let edge = part.offsets[i], at = offsets[node]; edge < part.offsets[i + 1]; edge++, at++) {
        neighbors[at] = part.neighbors[edge];
        if (weights) weights[at] = part.weights![edge];
      }
    });
  }
  return { nodes: upTo(count), offsets, neighbors, weights };
}

/** 0, 1, 2… */
export function upTo(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

/** For each list of ordinals, their ids. It is an exchange. */
export async function idsOf(
  share: AnyShare,
  addresses: Uint32Array,
  lists: Uint32Array[],
): Promise<VertexId[][]> {
  const all = new Uint32Array(lists.reduce((count, { length }) => count + length, 0));
  lists.reduce((at, list) => (all.set(list, at), at + list.length), 0);
  const ids = await share.fetch(lookUp(all, addresses), share.ids);
  let end = 0;
  return lists.map(({ length }) => Array.from<VertexId>(ids.slice(end, (end += length))));
}

/** A vertex's ordinal, and some other vertices with a number for each. */
export type Partners = [ordinal: number, ids: VertexId[], values: number[]];

/** Two vertices, and a number for the pair. */
export interface VertexPair {
  src: VertexId;
  dst: VertexId;
  value: number;
}

/** A row for each vertex and each of its partners, in the order of the vertices' ids. */
export function pairsOf<E>(graph: Graph<Partners, E>): Table<VertexPair> {
  return graph.vertices
    .toTable()
    .filter(([, [, ids]]) => ids.length > 0)
    .sortBy(([, [ordinal]]) => ordinal)
    .flatMap(([src, [, ids, values]]) => ids.map((dst, i) => ({ src, dst, value: values[i] })))
    .select('src', 'dst', 'value');
}
