import type { VertexId } from '../ids';
import type { Triplet } from './sets';

/** Which edges `sendMsg` runs on: those whose source, destination, either end or both ends got a message. */
export type EdgeDirection = 'out' | 'in' | 'either' | 'both';

/** An edge as `sendMsg` sees it. Its values are shared with the graph: read them, never change them. */
export interface EdgeContext<V, E, M> extends Triplet<V, E> {
  sendToSrc(message: M): void;
  sendToDst(message: M): void;
}

/** Sends through the context, or returns `[id, message]` pairs addressed to the edge's ends. */
export type SendMsg<V, E, M> = (edge: EdgeContext<V, E, M>) => void | Iterable<readonly [VertexId, M]>;

/** Must be commutative and associative. It may change and return its first argument. */
export type MergeMsg<M> = (a: M, b: M) => M;

/** A value that all vertices add to in one superstep and read in the next. */
export interface Aggregator<T> {
  /** The value when nothing was added. */
  initial: T;
  merge: MergeMsg<T>;
}

export type NoAggregators = Record<never, never>;

export interface SuperstepContext<A = NoAggregators> {
  /** Starts at 0. */
  readonly superstep: number;
  /** The totals of the previous superstep. */
  readonly aggregated: Readonly<A>;
  aggregate<K extends keyof A>(name: K, value: A[K]): void;
}

export interface VertexContext<A = NoAggregators> extends SuperstepContext<A> {
  readonly outDegree: number;
  readonly inDegree: number;
}

export interface SuperstepSummary<A = NoAggregators> {
  readonly superstep: number;
  /** Vertices with a message waiting. */
  readonly activeMessages: number;
  /** The totals of this superstep. */
  readonly aggregated: Readonly<A>;
}

export type StoppedBy = 'converged' | 'maxIterations' | 'hook';

/** The last superstep of a run, and why it was the last. */
export interface RunSummary<A = NoAggregators> extends SuperstepSummary<A> {
  readonly stoppedBy: StoppedBy;
}

export interface RunOptions<A> {
  /** The most supersteps after superstep 0, at least 1. The last one sends no messages. Default: no limit. */
  maxIterations?: number;
  aggregators?: { [K in keyof A]: Aggregator<A[K]> };
  /**
   * Runs on every worker after each superstep, and must depend on its argument alone. `true` ends the run;
   * `'converged'` ends it too, and is reported as that rather than as `'hook'`.
   */
  stopWhen?: (summary: SuperstepSummary<A>) => boolean | 'converged';
}

export interface PregelOptions<V, E, M, A = NoAggregators> extends RunOptions<A> {
  /** What every vertex gets in superstep 0. */
  initialMsg: M;
  /**
   * When given, vertices without a message run too, with this one. All then stay active, so the run needs
   * `maxIterations` or `stopWhen`.
   */
  defaultMsg?: M;
  /** Default: `'either'`. */
  activeDirection?: EdgeDirection;
  /** Returns the vertex's new value. It may change `attr` and `message` in place. */
  vprog: (id: VertexId, attr: V, message: M, context: VertexContext<A>) => V;
  sendMsg: SendMsg<V, E, M>;
  /** It never sees `initialMsg`, and is not called for a lone message. */
  mergeMsg: MergeMsg<M>;
}

/** A vertex as `compute` sees it. It is valid during that call only. */
export interface ComputeVertex<V, E, M> {
  readonly id: VertexId;
  /** Assign to it, or change it in place. */
  value: V;
  readonly outDegree: number;
  readonly outEdges: readonly { readonly dstId: VertexId; readonly attr: E }[];
  /** Sends to any vertex of the graph. */
  sendTo(id: VertexId, message: M): void;
  /** Sends along every out-edge. */
  sendToNeighbors(message: M): void;
  /** Sleeps until a message arrives. */
  voteToHalt(): void;

  // These take effect when the superstep ends, in this order.

  /** Removes every out-edge to `dst`. */
  removeEdges(dst: VertexId): void;
  /** Removes this vertex and all its edges. Messages and new edges to it are dropped from then on. */
  remove(): void;
  /**
   * Adds a vertex, awake, unless it is in the graph. Of several requests, that of the smallest id wins. The id must be
   * of the graph's type. A vertex that is removed and added in one superstep starts afresh, without its old edges.
   */
  addVertex(id: VertexId, value: V): void;
  /** Adds an out-edge, even if there is one to `dst` already. */
  addEdge(dst: VertexId, attr: E): void;
}

export interface ComputeOptions<V, E, M, A = NoAggregators> extends RunOptions<A> {
  /** Runs on every vertex in superstep 0, then on those that are awake or have messages. */
  compute: (vertex: ComputeVertex<V, E, M>, messages: M[], context: SuperstepContext<A>) => void;
  /** Merges messages on their way, so that a vertex gets at most one. */
  combiner?: MergeMsg<M>;
}
