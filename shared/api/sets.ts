import type { VertexId } from '../ids';
import type { Table } from './table';

export interface Edge<E> {
  readonly srcId: VertexId;
  readonly dstId: VertexId;
  readonly attr: E;
}

export interface Triplet<V, E> extends Edge<E> {
  readonly srcAttr: V;
  readonly dstAttr: V;
}

export interface CollectOptions {
  /** More rows than this are an error, as are more bytes than a worker's memory budget. Default: 1,000,000. */
  limit?: number;
}

/**
 * Values by id: a vertex set of any graph, a table of `[id, value]`, or such pairs in an array or a `Map`. A table may
 * have only one value for each id; in an array, the last counts.
 */
export type VertexTable<V> = VertexSet<V> | Table<readonly [VertexId, V]> | Iterable<readonly [VertexId, V]>;

/**
 * TypeScript types a callback's parameters from the first overload alone. This types those of a callback with two;
 * for a callback with one, its signatures do not combine, and it is passed over.
 */
interface TwoParameters<V, U> {
  (id: VertexId, value: V): U;
  <Never extends never>(value: Never): U;
}

/** Some of the graph's vertices, each with a value. Methods that return a promise are actions. */
export interface VertexSet<V> {
  filter(keep: (id: VertexId, value: V) => boolean): VertexSet<V>;
  /** As in GraphX, a function of one parameter gets the value, and one of two gets the id and the value. */
  mapValues<U>(map: ((value: V) => U) | TwoParameters<V, U>): VertexSet<U>;
  mapValues<U>(map: (id: VertexId, value: V) => U): VertexSet<U>;
  innerJoin<U, R>(other: VertexTable<U>, join: (id: VertexId, value: V, other: U) => R): VertexSet<R>;
  leftJoin<U, R>(
    other: VertexTable<U>,
    join: (id: VertexId, value: V, other: U | undefined) => R,
  ): VertexSet<R>;
  /** The vertices that `other` lacks. */
  minus<U>(other: VertexTable<U>): VertexSet<V>;
  /** The vertices of both sets whose values differ, with the values of `other`. */
  diff(other: VertexTable<V>): VertexSet<V>;
  /** Numbers the vertices 0, 1, 2… in id order. */
  ordinals(): VertexSet<number>;
  /** The inverse of `ordinals`: replaces each value of the given set with the id that has that number here. */
  idsAt(ordinals: VertexSet<number>): VertexSet<VertexId>;
  /** Rows of `[id, value]`. */
  toTable(): Table<[VertexId, V]>;

  /** One vertex's value, or `undefined` if the set lacks it. */
  lookup(id: VertexId): Promise<V | undefined>;
  count(): Promise<number>;
  /** Merges all values; `undefined` for an empty set. `merge` may change its first argument. */
  reduce(merge: (a: V, b: V) => V): Promise<V | undefined>;
  /** The `count` highest values, highest first; ties go to the smaller id. `compare` orders as for `sort`. */
  top(count: number, compare?: (a: V, b: V) => number): Promise<[VertexId, V][]>;
  /** Brings the set to every worker, in id order. */
  collect(options?: CollectOptions): Promise<[VertexId, V][]>;
}

/** A value for each of some edges: at first the edge or the triplet itself. */
export interface EdgeSet<T> {
  filter(keep: (row: T) => boolean): EdgeSet<T>;
  map<U>(map: (row: T) => U): EdgeSet<U>;
  toTable(): Table<T>;

  count(): Promise<number>;
  reduce(merge: (a: T, b: T) => T): Promise<T | undefined>;
  /** Brings the set to every worker, ordered by source id and then destination id. */
  collect(options?: CollectOptions): Promise<T[]>;
}
