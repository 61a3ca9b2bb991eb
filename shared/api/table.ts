import { JobError } from '../errors';
import type { VertexId } from '../ids';
import type { Graph } from './graph';
import type { MergeMsg } from './pregel';
import type { CollectOptions, Edge, EdgeSet, VertexTable } from './sets';

/** What rows are grouped and joined by. The number 5 and the string "5" are different keys. */
export type Key = number | string | readonly Key[];

/** What rows are sorted by. Arrays compare member by member. */
export type SortKey = number | string | bigint | boolean | Date | null | readonly SortKey[];

/**
 * Rows of any kind, spread over all partitions, with the operators of Spark's RDDs. Operators are lazy; methods that
 * return a promise are actions.
 *
 * Only `sortBy` gives a table an order, which `map`, `flatMap`, `filter`, `select` and `cache` keep. The rows of any
 * other table come out in their natural order: numbers by value, strings by code point, and arrays and records member
 * by member.
 */
export interface Table<T> {
  map<U extends Row>(map: (row: T) => U): Table<U>;
  flatMap<U extends Row>(map: (row: T) => Iterable<U>): Table<U>;
  filter<Kept extends T>(keep: (row: T) => row is Kept): Table<Kept>;
  filter(keep: (row: T) => boolean): Table<T>;
  /** Keeps these fields of each record, in this order. As a result, even an empty table then has these columns. */
  select<Field extends keyof T & string>(...fields: Field[]): Table<Pick<T, Field>>;
  /** One of each set of rows that hold the same values. */
  distinct(): Table<T>;
  /** The rows of both tables, duplicates included. */
  union<U>(other: Table<U>): Table<T | U>;
  /** Rows with equal keys keep the order that they had. */
  sortBy(key: (row: T) => SortKey, ascending?: boolean): Table<T>;
  /** Stores the rows when they are first computed. Otherwise each use repeats the work since the last shuffle. */
  cache(): Table<T>;

  /** One row for each key. Each partition merges its own rows before it sends them. */
  reduceByKey<K extends Key, V>(
    this: Table<readonly [K, V]>,
    merge: MergeMsg<Widened<V>>,
  ): Table<[K, Widened<V>]>;
  reduceByKey<K extends Key, V>(this: Table<readonly [K, V]>, merge: MergeMsg<V>): Table<[K, V]>;
  /** One row for each key, with its values in the table's order. One key's values must fit in memory. */
  groupByKey<K extends Key, V>(this: Table<readonly [K, V]>): Table<[K, V[]]>;
  /** A row for each pair of rows with the same key. */
  join<K extends Key, V, W>(
    this: Table<readonly [K, V]>,
    other: Table<readonly [Key, W]>,
  ): Table<[K, [V, W]]>;
  /** The same, and a row with `undefined` for each row whose key `other` lacks. */
  leftOuterJoin<K extends Key, V, W>(
    this: Table<readonly [K, V]>,
    other: Table<readonly [Key, W]>,
  ): Table<[K, [V, W | undefined]]>;

  count(): Promise<number>;
  /** Merges all rows; `undefined` for an empty table. `merge` may change its first argument. */
  reduce(merge: MergeMsg<Widened<T>>): Promise<Widened<T> | undefined>;
  reduce<V>(this: Table<V>, merge: MergeMsg<V>): Promise<V | undefined>;
  /** The `count` highest rows, highest first. `compare` orders as for `sort`. Default: the natural order. */
  top(count: number, compare?: (a: T, b: T) => number): Promise<T[]>;
  /** The first `count` rows. */
  take(count: number): Promise<T[]>;
  /** Brings the rows to every worker, in order. */
  collect(options?: CollectOptions): Promise<T[]>;
}

/** Any value. Naming a pair among them has TypeScript infer `[key, value]` as a pair, and not as an array. */
export type Row = readonly [Row, Row] | NonNullable<unknown> | null | undefined;

/** `[key, 1] as const` has the value `1`, and a sum of such values is any number. The same goes for `{ count: 1 }`. */
type Widened<V> = V extends number
  ? number
  : V extends boolean
    ? boolean
    : V extends ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | Date | ArrayBufferView
      ? V
      : { -readonly [Field in keyof V]: Widened<V[Field]> };

/** How `buildGraph` reaches the engine, which a job's bundle does not hold. */
export const BUILD_GRAPH = Symbol.for('superstep.buildGraph');

/**
 * A new graph, whose ids may be any whole numbers or strings; if one is a string, all become strings. An end of an
 * edge that `vertices` lacks gets the value `undefined`.
 */
export function buildGraph<E, V = never>(
  edges: Table<Edge<E>> | EdgeSet<Edge<E>>,
  vertices?: VertexTable<V>,
): Graph<V | undefined, E>;
/** Edges with nothing but their ends get the `attr` 1. */
export function buildGraph<V = never>(
  edges: Table<{ srcId: VertexId; dstId: VertexId }>,
  vertices?: VertexTable<V>,
): Graph<V | undefined, number>;
export function buildGraph(edges: unknown, vertices?: unknown): unknown {
  if (BUILD_GRAPH in Object(edges)) return Object(edges)[BUILD_GRAPH](vertices);
  throw new JobError(
    'buildGraph needs a table of { srcId, dstId, attr } first, and then the vertices; ' +
      'graph.parallelize(rows) makes a table of an array',
  );
}
