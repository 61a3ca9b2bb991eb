import type { BlockOptions } from '../../shared/api/blocks';
import {
  PARTITION_STRATEGIES,
  type ComputedGraph,
  type Graph,
  type NeighborDirection,
  type PartitionStrategy,
  type TripletFields,
} from '../../shared/api/graph';
import type { FindOptions, Match } from '../../shared/api/pattern';
import type { ComputeOptions, MergeMsg, PregelOptions, RunSummary, SendMsg } from '../../shared/api/pregel';
import type { Edge, EdgeSet, Triplet, VertexSet, VertexTable } from '../../shared/api/sets';
import type { Table } from '../../shared/api/table';
import type { IdComparator, IdType, VertexId } from '../../shared/ids';
import { copyValue } from '../../shared/values/copy';
import type { AnyEdge } from '../engine/debug/observer';
import { callbackKey } from '../engine/kernels/specialize';
import { degreesOf, type Edges } from '../storage/edges';
import { intersectEdges, mergeParallelEdges, orientByIds, repartition } from '../engine/partition/reshape';
import { readerOf } from '../storage/values';
import type { IndexedPartition } from '../engine/partition/indexed';
import { includes, type Vertices } from '../storage/vertices';
import { aggregateMessages } from '../engine/aggregate';
import { renumberedEdges } from '../engine/graphs/by-id';
import type { Contraction } from '../engine/graphs/contract';
import { isolated } from '../engine/isolation';
import { effectsOf } from '../compiler/effects';
import { readsOf } from '../compiler/reads';
import {
  checkChoice,
  checkFunction,
  checkOptionalReturning,
  checkReturning,
  checkOptionNames,
  checkTripletFields,
  wrongArgument,
} from './arguments';
import { filterEdges, mapEdges, removeLoops, type EdgeCallback } from './edge-operators';
import { LazyEdgeSet } from './edge-set';
import type { IdSpace } from './id-space';
import { lookUpId, pickRandomVertex } from './lookup';
import { matchesOf } from './matches';
import { INCIDENT_EDGES, NEIGHBOR_IDS, NEIGHBORS, senderFor } from './neighbors';
import { contractedGraph } from './new-graphs';
import { blocksStage, computeStage, mayMutate, pregelStage, type RunResult } from './runs';
import type { Runtime } from './runtime';
import type { Stage } from './stages';
import { parallelized } from './table';
import { degreeSet, filterVertices, intersectVertices, mapVertices, valuesIn } from './vertex-operators';
import { LazyVertexSet } from './vertex-set';
import { tableStage } from './vertex-tables';

/** What a graph passes on to those that derive from it. */
interface GraphTraits {
  ids: IdSpace;
  /** Its vertices may not be just the input's. */
  pruned: boolean;
  undirected: boolean;
}

export class LazyGraph<V, E> implements Graph<V, E> {
  readonly memoryBudgetBytes: number;
  readonly numPartitions: number;
  readonly prefersPregel: boolean;
  readonly undirected: boolean;

  constructor(
    protected readonly runtime: Runtime,
    readonly vertexStage: Stage<Vertices>,
    readonly edgeStage: Stage<Edges>,
    private readonly traits: GraphTraits = {
      ids: runtime.ids,
      pruned: false,
      undirected: runtime.partitions[0].index.undirected ?? false,
    },
  ) {
    this.memoryBudgetBytes = runtime.memoryBudgetBytes;
    this.numPartitions = runtime.partitions[0].count;
    this.prefersPregel = runtime.debugging.isTracing || runtime.history.beganInPregel;
    this.undirected = traits.undirected;
  }

  get idType(): IdType {
    return this.traits.ids.type;
  }

  get compareIds(): IdComparator {
    return this.traits.ids.compare;
  }

  ready(): Promise<void> {
    return this.traits.ids.ready;
  }

  note(text: string): void {
    this.runtime.tell('info', text);
  }

  warn(text: string): void {
    this.runtime.tell('warning', text);
  }

  vertexId(id: VertexId): VertexId {
    const { ids, pruned } = this.traits;
    return lookUpId(this.runtime, id, ids, pruned ? this.vertexStage : undefined);
  }

  numVertices(): Promise<number> {
    return this.runtime.promises.give('numVertices', this.vertices.count());
  }

  numEdges(): Promise<number> {
    return this.runtime.promises.give('numEdges', this.edges.count());
  }

  pickRandomVertex(seed?: number): Promise<VertexId> {
    return this.runtime.promises.give(
      'pickRandomVertex',
      pickRandomVertex(this.runtime, this.vertexStage, this.traits.ids, seed),
    );
  }

  get vertices(): VertexSet<V> {
    return this.vertexSet as VertexSet<V>;
  }

  /** `vertices`, as the engine sees them. */
  get vertexSet(): LazyVertexSet<unknown> {
    return new LazyVertexSet(this.runtime, this.vertexStage, this.traits.ids);
  }

  get edges(): EdgeSet<Edge<E>> {
    return new LazyEdgeSet(this.runtime, [this.edgeStage], this.traits.ids);
  }

  get triplets(): EdgeSet<Triplet<V, E>> {
    return new LazyEdgeSet(this.runtime, [this.edgeStage, this.vertexStage], this.traits.ids);
  }

  get degrees(): VertexSet<number> {
    return this.degreeSet('inDegrees', 'outDegrees');
  }

  get inDegrees(): VertexSet<number> {
    return this.degreeSet('inDegrees');
  }

  get outDegrees(): VertexSet<number> {
    return this.degreeSet('outDegrees');
  }

  mapVertices<U>(map: (id: VertexId, attr: V) => U): Graph<U, E> {
    checkReturning(this.runtime, 'the argument of mapVertices', map);
    const stage = this.runtime.stage(['mapVertices'], [this.vertexStage], (partition, own) => {
      const call = isolated(map);
      return mapVertices(partition, own, 'mapVertices', (id, attr) => call(id, attr as V));
    });
    return new LazyGraph(this.runtime, stage, this.edgeStage, this.traits);
  }

  mapEdges<F>(map: (edge: Edge<E>) => F): Graph<V, F> {
    const callback = edgeCallback(this.runtime, 'mapEdges', map);
    return this.withEdges(['mapEdges'], (partition, edges) =>
      mapEdges(partition, edges, undefined, callback),
    );
  }

  mapTriplets<F>(map: (triplet: Triplet<V, E>) => F, tripletFields?: TripletFields): Graph<V, F> {
    const callback = edgeCallback(this.runtime, 'mapTriplets', map, tripletFields);
    const stage = this.runtime.stage(
      ['mapTriplets'],
      [this.edgeStage, this.vertexStage],
      (partition, edges, own) => mapEdges(partition, edges, own, callback),
    );
    return new LazyGraph(this.runtime, this.vertexStage, stage, this.traits);
  }

  joinVertices<U>(table: VertexTable<U>, join: (id: VertexId, attr: V, other: U) => V): Graph<V, E> {
    return this.join('joinVertices', table, join, (call, theirs) => {
      const read = readerOf(theirs.values);
      return (id, attr, vertex) => (includes(theirs, vertex) ? call(id, attr as V, read(vertex) as U) : attr);
    });
  }

  outerJoinVertices<U, R>(
    table: VertexTable<U>,
    join: (id: VertexId, attr: V, other: U | undefined) => R,
  ): Graph<R, E> {
    return this.join('outerJoinVertices', table, join, (call, theirs) => {
      const read = valuesIn(theirs);
      return (id, attr, vertex) => call(id, attr as V, read(vertex) as U);
    });
  }

  reverse(): Graph<V, E> {
    return this.withEdges(['reverse'], (_partition, edges) => ({ ...edges, flipped: !edges.flipped }));
  }

  subgraph(predicates: Parameters<Graph<V, E>['subgraph']>[0]): Graph<V, E> {
    checkOptionNames('subgraph', ['epred', 'vpred'], predicates);
    const { epred, vpred } = predicates;
    checkOptionalReturning(this.runtime, 'vpred', vpred);
    const callback = epred && edgeCallback(this.runtime, 'epred', epred);
    const vertices = !vpred
      ? this.vertexStage
      : this.runtime.stage(['vpred'], [this.vertexStage], (partition, own) => {
          const call = isolated(vpred);
          return filterVertices(partition, own, 'vpred', (id, attr) => call(id, attr as V));
        });
    const edges = this.runtime.stage(['subgraph'], [this.edgeStage, vertices], (partition, edges, own) =>
      filterEdges(partition, edges, own, callback),
    );
    return new LazyGraph(this.runtime, vertices, edges, {
      ...this.traits,
      pruned: this.traits.pruned || vpred !== undefined,
    });
  }

  mask<U, F>(other: Graph<U, F>): Graph<V, E> {
    if (!(other instanceof LazyGraph)) throw wrongArgument('the argument of mask', 'a graph', other);
    const { runtime, traits } = this;
    const isAlike = other.traits.ids === traits.ids;
    const vertices = runtime.stage(
      ['mask'],
      [this.vertexStage, tableStage(runtime, 'mask', other.vertices, this.vertexSet)],
      (_partition, own, theirs) => intersectVertices(own, theirs),
    );
    const edges = runtime.stage(['mask'], [this.edgeStage, other.edgeStage], async (partition, own, theirs) =>
      intersectEdges(
        partition,
        partition.index,
        own,
        isAlike ? theirs : await renumberedEdges(partition, theirs),
      ),
    );
    return new LazyGraph(runtime, vertices, edges, {
      ids: traits.ids,
      pruned: traits.pruned || other.traits.pruned,
      undirected: traits.undirected && other.undirected,
    });
  }

  contract(labels: VertexTable<VertexId>, mergeEdges: MergeMsg<E>, mergeVertices?: MergeMsg<V>): Graph<V, E> {
    return contractedGraph(this.runtime, this, labels, { mergeEdges, mergeVertices } as Contraction);
  }

  find<Pattern extends string>(pattern: Pattern, options?: FindOptions): Table<Match<V, E, Pattern>> {
    return matchesOf(this.runtime, this, pattern, options);
  }

  parallelize<T>(rows: Iterable<T>): Table<T> {
    return parallelized(this.runtime, rows);
  }

  groupEdges(merge: MergeMsg<E>): Graph<V, E> {
    checkReturning(this.runtime, 'the argument of groupEdges', merge);
    return this.withEdges(['groupEdges'], (partition, edges) =>
      mergeParallelEdges(partition, partition.index, edges, merge as MergeMsg<unknown>),
    );
  }

  removeSelfEdges(): Graph<V, E> {
    return this.withEdges(['removeSelfEdges'], removeLoops);
  }

  convertToCanonicalEdges(merge?: MergeMsg<E>): Graph<V, E> {
    checkOptionalReturning(this.runtime, 'the argument of convertToCanonicalEdges', merge);
    const { compareIds } = this;
    return this.withEdges(
      ['convertToCanonicalEdges'],
      async (partition, edges) => {
        const oriented = await orientByIds(partition, partition.index, edges, compareIds);
        return mergeParallelEdges(partition, partition.index, oriented, merge as MergeMsg<unknown>);
      },
      false,
    );
  }

  partitionBy(strategy: PartitionStrategy): Graph<V, E> {
    checkChoice('the strategy', PARTITION_STRATEGIES, strategy);
    return this.withEdges(['partitionBy', strategy], (partition, edges) => {
      const placed = !edges.flipped && edges.topology.strategy === strategy;
      return placed ? edges : repartition(partition, partition.index, edges, strategy, false);
    });
  }

  aggregateMessages<M>(
    sendMsg: SendMsg<V, E, M>,
    mergeMsg: MergeMsg<M>,
    tripletFields?: TripletFields,
  ): VertexSet<M> {
    checkReturning(this.runtime, 'mergeMsg', mergeMsg);
    return this.messages(sendMsg, mergeMsg, tripletFields);
  }

  collectMessages<M>(sendMsg: SendMsg<V, E, M>, tripletFields?: TripletFields): VertexSet<M[]> {
    return this.messages(sendMsg, undefined, tripletFields);
  }

  collectNeighborIds(direction: NeighborDirection): VertexSet<VertexId[]> {
    const lists = this.collectMessages(senderFor(NEIGHBOR_IDS, direction));
    return this.vertices.leftJoin(lists, (_id, _attr, list) => list ?? []);
  }

  collectNeighbors(direction: NeighborDirection): VertexSet<[VertexId, V][]> {
    const lists = this.collectMessages(senderFor(NEIGHBORS, direction));
    return this.vertices.leftJoin(lists, (_id, _attr, list) => (list ?? []) as [VertexId, V][]);
  }

  collectEdges(direction: NeighborDirection): VertexSet<Edge<E>[]> {
    return this.collectMessages(senderFor(INCIDENT_EDGES, direction)) as VertexSet<Edge<E>[]>;
  }

  pregel<M, A>(options: PregelOptions<V, E, M, A>): ComputedGraph<V, E, A> {
    const stage = pregelStage(this.runtime, [this.vertexStage, this.edgeStage], options as never);
    return new LazyComputedGraph(this.runtime, stage, this.edgeStage, this.traits);
  }

  compute<M, A>(options: ComputeOptions<V, E, M, A>): ComputedGraph<V, E, A> {
    const { runtime, traits } = this;
    const mutates = mayMutate(runtime, options as never);
    const stage = computeStage(runtime, [this.vertexStage, this.edgeStage], options as never, mutates);
    if (!mutates) return new LazyComputedGraph(runtime, stage, this.edgeStage, traits);
    const edges = runtime.stage(
      ['edges of'],
      [stage, this.edgeStage],
      (_partition, run, own) => run.edges ?? own,
    );
    return new LazyComputedGraph(runtime, stage, edges, {
      ...traits,
      ids: traits.ids.extended(),
      pruned: true,
    });
  }

  blocks<State, Result, Prepared, A>(
    options: BlockOptions<V, E, State, Result, Prepared, A>,
  ): ComputedGraph<Result, E, A> {
    const stage = blocksStage(this.runtime, [this.vertexStage, this.edgeStage], options as never);
    return new LazyComputedGraph(this.runtime, stage, this.edgeStage, this.traits);
  }

  private degreeSet(...kinds: ('inDegrees' | 'outDegrees')[]): VertexSet<number> {
    const stage = this.runtime.stage(kinds, [this.edgeStage], (_partition, edges) =>
      degreeSet(...kinds.map((kind) => degreesOf(edges)[kind])),
    );
    return new LazyVertexSet<number>(this.runtime, stage, this.traits.ids);
  }

  private withEdges<F>(
    details: unknown[],
    compute: (partition: IndexedPartition, edges: Edges) => Edges | Promise<Edges>,
    undirected = this.undirected,
  ): Graph<V, F> {
    const stage = this.runtime.stage(details, [this.edgeStage], compute);
    return new LazyGraph(this.runtime, this.vertexStage, stage, { ...this.traits, undirected });
  }

  private join<U, R>(
    operator: string,
    table: VertexTable<unknown>,
    callback: (id: VertexId, attr: V, other: U) => R,
    joinWith: (call: typeof callback, theirs: Vertices) => Parameters<typeof mapVertices>[3],
  ): Graph<R, E> {
    checkReturning(this.runtime, `the second argument of ${operator}`, callback);
    const other = tableStage(this.runtime, operator, table, this.vertexSet);
    const stage = this.runtime.stage([operator], [this.vertexStage, other], (partition, own, theirs) =>
      mapVertices(partition, own, operator, joinWith(isolated(callback), theirs)),
    );
    return new LazyGraph(this.runtime, stage, this.edgeStage, this.traits);
  }

  private messages<R>(sendMsg: unknown, merge: unknown, tripletFields?: TripletFields): VertexSet<R> {
    checkFunction('sendMsg', sendMsg);
    checkTripletFields(tripletFields);
    const callbacks = { sendMsg: sendMsg as (edge: AnyEdge) => unknown, merge: merge as MergeMsg<unknown> };
    const reads = readsOf(sendMsg, tripletFields);
    const messaging = {
      ...this.runtime.debugging.observe(callbacks, false),
      key: callbackKey(sendMsg, merge),
      name: 'mergeMsg',
      reads,
      mayChange: effectsOf(sendMsg).mayChange,
    };
    const stage = this.runtime.stage(
      ['messages'],
      [this.vertexStage, this.edgeStage],
      (partition, own, edges) => aggregateMessages(partition, own, edges, messaging),
    );
    return new LazyVertexSet<R>(this.runtime, stage, this.traits.ids);
  }
}

class LazyComputedGraph<V, E, A> extends LazyGraph<V, E> implements ComputedGraph<V, E, A> {
  summary(): Promise<RunSummary<A>> {
    const answer = this.runtime.action(
      ['summary'],
      [this.vertexStage as Stage<RunResult>],
      (partition, { summary }) => (partition.number === 0 ? summary : undefined),
      ([summary]) => copyValue(summary) as RunSummary<A>,
    );
    return this.runtime.promises.give('summary', answer);
  }
}

function edgeCallback(
  runtime: Runtime,
  operator: string,
  callback: EdgeCallback['callback'],
  fields?: TripletFields,
): EdgeCallback {
  checkReturning(runtime, `the function of ${operator}`, callback);
  checkTripletFields(fields);
  return {
    operator,
    key: operator + callbackKey(callback),
    callback,
    reads: readsOf(callback, fields),
    effects: effectsOf(callback),
  };
}
