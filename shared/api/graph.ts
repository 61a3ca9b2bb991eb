import type { IdComparator, IdType, VertexId } from '../ids';
import type { BlockOptions } from './blocks';
import type { FindOptions, Match } from './pattern';
import type {
  ComputeOptions,
  EdgeDirection,
  MergeMsg,
  NoAggregators,
  PregelOptions,
  RunSummary,
  SendMsg,
} from './pregel';
import type { Edge, EdgeSet, Triplet, VertexSet, VertexTable } from './sets';
import type { Row, Table } from './table';

export const PARTITION_STRATEGIES = [
  'EdgePartition1D',
  'EdgePartition2D',
  'RandomVertexCut',
  'CanonicalRandomVertexCut',
  'EdgePartitionByDestination',
] as const;

/** GraphX's four (by source, by grid, by pair, by unordered pair), and by destination. */
export type PartitionStrategy = (typeof PARTITION_STRATEGIES)[number];

/**
 * Which ends' values a function reads, so that the others need not travel. Default: read off its source. Where that
 * shows plainly that it reads more, those travel too; otherwise reading one that is left out is an error.
 */
export type TripletFields = 'none' | 'edgeOnly' | 'src' | 'dst' | 'all';

export type NeighborDirection = Exclude<EdgeDirection, 'both'>;

/**
 * An immutable directed multigraph with a value of type `V` on each vertex and `E` on each edge.
 * Operators are lazy; methods that return a promise are actions, and compute what they need.
 */
export interface Graph<V, E> {
  readonly idType: IdType;
  /** Orders ids: by value when every id is an integer, otherwise by code point. */
  readonly compareIds: IdComparator;
  /** The memory that all workers together may use for this job. */
  readonly memoryBudgetBytes: number;
  readonly numPartitions: number;
  /**
   * The input was read as undirected, so each edge is here in both directions, and a loop once. Operators pass this
   * on, since they are expected to treat both directions alike; only `convertToCanonicalEdges` ends it.
   */
  readonly undirected: boolean;
  /**
   * An algorithm that has both a Pregel form and a block form should take the first. This is so when the job is traced,
   * and when it resumes from a checkpoint of release 0.1.0.
   */
  readonly prefersPregel: boolean;
  /** Turns a parameter into an id of this graph. An id that is not in the graph fails the job. */
  vertexId(id: VertexId): VertexId;
  /**
   * Resolves once `idType` and `vertexId` may be used. That is at once, except after `buildGraph` or `contract`, where
   * it shows only in the rows whether the ids are numbers. Any later action does as well.
   */
  ready(): Promise<void>;
  /** Tells whoever runs the job, once, however many threads say it. For the job function, not for callbacks. */
  note(text: string): void;
  warn(text: string): void;

  numVertices(): Promise<number>;
  numEdges(): Promise<number>;
  pickRandomVertex(seed?: number): Promise<VertexId>;

  readonly vertices: VertexSet<V>;
  readonly edges: EdgeSet<Edge<E>>;
  readonly triplets: EdgeSet<Triplet<V, E>>;
  /** As in GraphX, the three degree sets leave out vertices whose degree is 0. */
  readonly degrees: VertexSet<number>;
  readonly inDegrees: VertexSet<number>;
  readonly outDegrees: VertexSet<number>;

  mapVertices<U>(map: (id: VertexId, attr: V) => U): Graph<U, E>;
  mapEdges<F>(map: (edge: Edge<E>) => F): Graph<V, F>;
  mapTriplets<F>(map: (triplet: Triplet<V, E>) => F, tripletFields?: TripletFields): Graph<V, F>;
  /** A vertex that the table lacks keeps its value. */
  joinVertices<U>(table: VertexTable<U>, join: (id: VertexId, attr: V, other: U) => V): Graph<V, E>;
  outerJoinVertices<U, R>(
    table: VertexTable<U>,
    join: (id: VertexId, attr: V, other: U | undefined) => R,
  ): Graph<R, E>;

  reverse(): Graph<V, E>;
  /** Keeps the vertices that pass, and the edges that pass and whose ends both do. */
  subgraph(predicates: {
    epred?: (triplet: Triplet<V, E>) => boolean;
    vpred?: (id: VertexId, attr: V) => boolean;
  }): Graph<V, E>;
  /** Keeps the vertices and edges that `other` has too, with this graph's values. */
  mask<U, F>(other: Graph<U, F>): Graph<V, E>;
  /** Merges edges with the same source and destination. */
  groupEdges(merge: MergeMsg<E>): Graph<V, E>;
  removeSelfEdges(): Graph<V, E>;
  /** Points each edge away from its smaller id and merges duplicates. Default `merge`: keep the first. */
  convertToCanonicalEdges(merge?: MergeMsg<E>): Graph<V, E>;
  partitionBy(strategy: PartitionStrategy): Graph<V, E>;
  /**
   * A graph with one vertex for each label, and one edge for all that lead from one group to another. Those inside a
   * group become its loop. A vertex without a label is left out. Default `mergeVertices`: keep the smallest id's value.
   */
  contract(labels: VertexTable<VertexId>, mergeEdges: MergeMsg<E>, mergeVertices?: MergeMsg<V>): Graph<V, E>;

  /**
   * The matches of a pattern such as `(a)-[e]->(b); (b)-[]->(c); !(a)-[]->(c)`. A `filter` on the result that reads
   * only one name prunes the search. Every term needs a name, and a negated term is one edge without a name. A walk,
   * `[e*2]` or `[e*1..3]`, has 1 to 32 edges, and all walks together at most 256 combinations of lengths. Compare
   * matched vertices by their ids, and not as objects.
   */
  find<Pattern extends string>(pattern: Pattern, options?: FindOptions): Table<Match<V, E, Pattern>>;
  /** A table of the given rows, which have nothing to do with this graph. Every thread holds them all. */
  parallelize<T extends Row>(rows: Iterable<T>): Table<T>;

  /**
   * One round of messages over all edges. Vertices that get none are left out. If no argument shows the type of the
   * messages, name it: `aggregateMessages<number>(…)`.
   */
  aggregateMessages<M>(
    sendMsg: SendMsg<V, E, M>,
    mergeMsg: MergeMsg<M>,
    tripletFields?: TripletFields,
  ): VertexSet<M>;
  /** Like `aggregateMessages`, but lists each vertex's messages unmerged, in an order that depends on the partitions. */
  collectMessages<M>(sendMsg: SendMsg<V, E, M>, tripletFields?: TripletFields): VertexSet<M[]>;
  /** Every vertex is present, and duplicates are kept. */
  collectNeighborIds(direction: NeighborDirection): VertexSet<VertexId[]>;
  collectNeighbors(direction: NeighborDirection): VertexSet<[VertexId, V][]>;
  /** Vertices without such edges are left out. */
  collectEdges(direction: NeighborDirection): VertexSet<Edge<E>[]>;

  /** GraphX's Pregel loop: messages travel along edges. */
  pregel<M, A = NoAggregators>(options: PregelOptions<V, E, M, A>): ComputedGraph<V, E, A>;
  /** The Pregel paper's model: a vertex sees its messages and out-edges, and sends to any vertex. */
  compute<M, A = NoAggregators>(options: ComputeOptions<V, E, M, A>): ComputedGraph<V, E, A>;
  /** A block program: each partition works on its whole share of the graph, as typed arrays, between exchanges. */
  blocks<State, Result, Prepared = undefined, A = NoAggregators>(
    options: BlockOptions<V, E, State, Result, Prepared, A>,
  ): ComputedGraph<Result, E, A>;
}

/** The graph that a run of supersteps leaves. */
export interface ComputedGraph<V, E, A = NoAggregators> extends Graph<V, E> {
  summary(): Promise<RunSummary<A>>;
}
