import type { VertexId } from '../ids';
import type { NoAggregators, RunOptions, SuperstepContext } from './pregel';

export type NumberArray =
  Float64Array | Float32Array | Uint32Array | Int32Array | Uint16Array | Int16Array | Uint8Array | Int8Array;

/** Values by slot, or one for each message. A typed array is several times faster than a plain one. */
export type Column<T = unknown> = NumberArray | T[];

/** Slots or addresses. */
export type IndexList = Uint32Array | readonly number[];

/** The slot `s` has the edges `offsets[s]` up to `offsets[s + 1]`, in no stated order. */
export interface Adjacency<E = number> {
  readonly offsets: Uint32Array;
  /** For each edge, the slot at its other end. */
  readonly neighbors: Uint32Array;
  /** For each edge, its value; a `Float64Array` if all are numbers. It needs the option `attrs`. */
  readonly attrs: ArrayLike<E>;
}

/** Some edges. Those from `ends[i - 1]`, or 0, up to `ends[i]` lead to the slot `rows[i]`. Read it, never change it. */
export interface EdgeBlock<E = number> {
  readonly rows: Uint32Array;
  readonly ends: Uint32Array;
  /** For each edge, the slot of its source. */
  readonly neighbors: Uint32Array;
  /** For each edge, its value; a `Float64Array` if all are numbers. It needs the option `attrs`. */
  readonly attrs: ArrayLike<E>;
}

/** What arrived: the slot of each message's receiver, and then the columns that were sent. */
export type Arrived<Columns extends Column[]> = [slots: Uint32Array, ...columns: Columns];

/**
 * One partition's share of the graph. It numbers its vertices by **slot**: first those that it owns, busiest first,
 * and then mirrors of other partitions' vertices. A vertex also has an **address**, which is the same in every share.
 *
 * Methods that return a promise are exchanges. Every share must make the same ones in the same order, and await each.
 */
export interface GraphShare<V, E, A = NoAggregators> extends SuperstepContext<A> {
  /** This share's number, from 0 and below `partitions`. */
  readonly partition: number;
  readonly partitions: number;
  /** Slots below this are the share's own. */
  readonly ownCount: number;
  readonly slotCount: number;
  /** The own slots that are vertices of the graph. The others were removed, as by `subgraph`, and have no edges. */
  readonly vertices: Uint32Array;
  /** By slot. Addresses depend on the number of partitions, so a result should not. */
  readonly addresses: Uint32Array;
  /** By own slot. Like `values` and the degrees it is a copy, which the program may change. */
  readonly ids: Float64Array | VertexId[];
  /** By own slot: a copy of the vertices' values; a `Float64Array` if all are numbers. */
  readonly values: ArrayLike<V>;
  /** By own slot, in the whole graph and whatever the layout. */
  readonly inDegrees: Uint32Array;
  readonly outDegrees: Uint32Array;

  /**
   * The share's edges as they are stored, which takes no time or memory unless the graph is reversed. Blocks beyond the
   * memory budget are read from disk as they are used, so keep none of their arrays for later.
   */
  edgeBlocks(): readonly EdgeBlock<E>[];
  /** The share's edges by destination. The first call builds them. */
  inEdges(): Adjacency<E>;
  /** The share's edges by source. The first call builds them. */
  outEdges(): Adjacency<E>;
  /** The slot of each address, or −1 for a vertex that has none here. */
  slotsOf(addresses: IndexList): Int32Array;

  /** Copies the values of all own slots into their mirrors' columns. */
  toMirrors(column: Column): Promise<void>;
  /** The same for the own slots in the list. Returns the mirrors that were set here. */
  toMirrors(column: Column, slots: IndexList): Promise<Uint32Array>;
  /** Merges the values of all mirrors, or those in the list, into their owners' columns. Returns the own slots that changed. */
  toOwners<C extends Column>(
    column: C,
    merge: (own: C[number], arrived: C[number]) => C[number],
    slots?: IndexList,
  ): Promise<Uint32Array>;
  /** Sends message `i`, which is entry `i` of each column, to the owner of `addresses[i]`. */
  send<Columns extends Column[]>(addresses: IndexList, ...columns: Columns): Promise<Arrived<Columns>>;
  /** Sends message `i` to every mirror of the own slot `slots[i]`. */
  sendToMirrors<Columns extends Column[]>(slots: IndexList, ...columns: Columns): Promise<Arrived<Columns>>;
  /** What each address has in its owner's column. */
  fetch<C extends Column>(addresses: IndexList, column: C): Promise<C>;
  /** Sends each share a value, and returns what each sent here, in partition order. */
  swap<T>(valueFor: (partition: number) => T): Promise<T[]>;
}

export const EDGE_LAYOUTS = ['stored', 'byDestination', 'undirected', 'simple'] as const;

/**
 * Which edges a share holds.
 * - `stored`: those that lie in its partition. A vertex's edges may be spread over several shares.
 * - `byDestination`: all that lead to its own vertices. For all that leave them, run on `graph.reverse()`.
 * - `undirected`: the same, once the reverse of each edge has been added. So `inEdges()` has all edges at a vertex.
 * - `simple`: as `undirected`, without loops, and with each neighbor once.
 */
export type EdgeLayout = (typeof EDGE_LAYOUTS)[number];

/** One superstep of one share. It returns how much work is left here, such as a number of active vertices. */
export type BlockStep<V, E, State, Prepared = undefined, A = NoAggregators> = (
  share: GraphShare<V, E, A>,
  state: State,
  prepared: Prepared,
) => number | Promise<number>;

export interface BlockOptions<
  V,
  E,
  State,
  Result,
  Prepared = undefined,
  A = NoAggregators,
> extends RunOptions<A> {
  /** Default: `'stored'`, which costs nothing. The others move edges between the shares first. */
  layout?: EdgeLayout;
  /** Whether the program reads the edges' values. Default: false. */
  attrs?: boolean;
  /** In the layout `simple`, merges the values of the edges between two vertices. Default: keeps one of them. */
  mergeAttrs?: (a: E, b: E) => unknown;
  /** Builds what follows from the graph alone, and scratch space. It is not saved, and runs again after a recovery. */
  prepare?: (share: GraphShare<V, E, A>) => Prepared | Promise<Prepared>;
  /**
   * Superstep 0. It returns the state, which must hold all that one superstep leaves to the next. Checkpoints save it,
   * so it may hold what a vertex's value may. The share keeps a copy: one array in two of its fields becomes two.
   */
  start: (share: GraphShare<V, E, A>, prepared: Prepared) => State | Promise<State>;
  /** The first step is repeated until it returns 0 in every share, then the second, and so on. */
  steps: readonly BlockStep<V, E, State, Prepared, A>[];
  /** Returns the vertices' new values, by own slot. It can read the last totals, but makes no exchange. */
  finish: (share: GraphShare<V, E, A>, state: State, prepared: Prepared) => ArrayLike<Result>;
}
