import { InputError, JobError } from '../../shared/errors';
import type { VertexId } from '../../shared/ids';
import { ColumnBuilder, gather, withValue, type Column } from '../../shared/values/column';
import { estimateBytes } from '../../shared/values/size';
import { effectsOf } from '../compiler/effects';
import { computeKernel, type AnyVertex, type ComputeFrame } from './kernels/compute';
import { specialize } from './kernels/specialize';
import { ownResult, VALUE_TOOLS } from './kernels/value-tools';
import { countEdges } from '../storage/blocks';
import type { Edges } from '../storage/edges';
import { IdTable, positionsByOwner } from '../storage/id-table';
import { everyIndex, flagged, IndexSet, pick } from '../storage/index-set';
import { rowIndexOf, type RowIndex } from '../storage/row-index';
import { gatherValues, readerOf, unpacked, type Values } from '../storage/values';
import type { IndexedPartition } from './partition/indexed';
import { asId, findVertex, includes, membersOf, type Vertices } from '../storage/vertices';
import { blame, during, onVertex, showId } from './blame';
import { Context, type Aggregators } from './context';
import { attrReader } from './edge-scan';
import { NOWHERE } from './graphs/by-id';
import { Mutations, type MutatedGraph } from './graphs/mutation';
import { Mailbox, type Combining } from './mailbox';
import type { Left, Path, Program, VertexState } from './program';

export interface ComputePlan extends Combining {
  compute: ComputeFrame['compute'];
  aggregators: Aggregators;
  /** It may ask for changes to the graph. */
  mutates: boolean;
}

/** The Pregel paper's model, on one partition. Its edges must lie with the owners of their sources. */
export class ComputeProgram implements Program<VertexState>, ComputeFrame {
  readonly path: Path = { path: 'javascript', reason: 'compute always runs as JavaScript' };
  readonly countsAtCap = true;
  readonly context: Context;
  readonly compute: ComputeFrame['compute'];
  readonly sharesCaptured: boolean;
  // `adopt` sets these, and the private ones below.
  mailbox!: Mailbox;
  rows!: RowIndex;
  ids!: Column;
  awake!: Uint32Array;
  mutations!: Mutations;
  values: Values | undefined;
  last = false;
  wouldSend = false;
  private graph!: MutatedGraph;
  private running!: IndexSet;
  private isMutated = false;
  private stillAwake: Uint32Array;
  private readonly kernel: ReturnType<typeof computeKernel>;
  /** Messages sent by id, whose vertices may have no mirror here. */
  private addressed = { table: new IdTable(), messages: new ColumnBuilder() };

  constructor(
    private partition: IndexedPartition,
    { values, present }: Vertices,
    edges: Edges,
    private readonly plan: ComputePlan,
  ) {
    this.context = new Context(edges, plan.aggregators);
    this.compute = plan.compute;
    this.sharesCaptured = effectsOf(plan.compute).mayShareCaptured;
    this.adopt({ values, present, edges });
    this.stillAwake = membersOf(this.graph);
    this.kernel = specialize(computeKernel, plan.key, !plan.merge, this.mailbox.kernel, VALUE_TOOLS);
  }

  get stateBytes(): number {
    const edgeBytes = this.isMutated ? 4 * countEdges(this.graph.edges.topology.blocks) : 0;
    return estimateBytes(this.values) + edgeBytes;
  }

  get changes(): Program['changes'] {
    const { index, present, edges } = this.graph;
    return this.isMutated ? { index, present, edges } : undefined;
  }

  async superstep(last: boolean): Promise<Left> {
    this.last = last;
    const { context, mailbox, running } = this;
    mailbox.superstep = context.superstep;
    const { vertices: receivers, messages } = mailbox.letters();
    mailbox.clear(receivers);
    mailbox.unpack();
    running.clear();
    running.addAll(receivers);
    running.addAll(this.stillAwake);
    try {
      const earlier = readerOf(this.finish());
      this.stillAwake = this.kernel(this, running.list(), earlier, receivers, unpacked(messages));
    } catch (error) {
      throw blame(error, 'compute', onVertex(this.ids[context.vertex], context.superstep));
    }
    if (!last) await mailbox.exchange();
    if (this.plan.mutates) await this.mutate();
    if (!last) await this.exchangeAddressed();
    return { waiting: this.mailbox.waiting.count(), awake: this.stillAwake.length + Number(this.wouldSend) };
  }

  /** A new vertex is awake. A removed one's messages are dropped. */
  private async mutate(): Promise<void> {
    const { superstep } = this.context;
    const outcome = await this.mutations.applyTo({ ...this.graph, values: this.finish() }, superstep);
    if (!outcome) return;
    const { graph, added } = outcome;
    const { vertices, messages } = this.mailbox.letters();
    const kept = everyIndex(vertices.length).filter((i) => includes(graph, vertices[i]));
    const isAwake = new Uint8Array(graph.values.length);
    for (const vertex of this.stillAwake) isAwake[vertex] = Number(includes(graph, vertex));
    for (const vertex of added) isAwake[vertex] = 1;
    this.restore({
      values: graph.values,
      letters: { vertices: pick(vertices, kept), messages: gatherValues(messages, kept) },
      awake: flagged(isAwake),
      mutated: graph,
    });
    this.mailbox.superstep = superstep;
  }

  private adopt(graph: MutatedGraph): void {
    const { topology } = graph.edges;
    if (graph.index) this.partition = { ...this.partition, index: graph.index };
    this.graph = graph;
    this.mailbox = new Mailbox(this.partition, topology, this.plan);
    this.rows = rowIndexOf(topology);
    this.ids = topology.ids;
    this.awake = new Uint32Array(graph.values.length);
    this.running = new IndexSet(graph.values.length);
    this.mutations = new Mutations(this.partition);
  }

  outEdges(vertex: number): AnyVertex['outEdges'] {
    const { rows } = this;
    const { attrs, missingWeight } = this.graph.edges;
    const neighbors = rows.neighborsOf(vertex);
    if (neighbors.length === 0) return [];
    const readAttr = attrReader(attrs && rows.attrsOf(vertex, attrs), true);
    return Array.from(neighbors, (neighbor, i) => {
      const dstId = this.ids[neighbor] as VertexId;
      const attr = readAttr(i);
      return missingWeight && attr !== attr ? withoutWeight(dstId, missingWeight) : { dstId, attr };
    });
  }

  sendTo(written: VertexId, message: unknown): void {
    const id = asId(written, this.partition.index);
    if (id === undefined)
      throw new Error(`it sent a message to ${showId(written)}, which is not in the graph`);
    const { table, messages } = this.addressed;
    const position = table.add(id);
    if (position === messages.length) return messages.push(message);
    const { mergeMsg } = this.mailbox;
    const earlier = messages.values[position];
    const merged = this.plan.observed ? mergeMsg(earlier, message, id) : mergeMsg(earlier, message);
    messages.values = withValue(messages.values, position, ownResult(merged, earlier, message));
  }

  private async exchangeAddressed(): Promise<void> {
    const { table, messages } = this.addressed;
    this.addressed = { table: new IdTable(), messages: new ColumnBuilder() };
    const ids = table.ids.build();
    const positions = positionsByOwner(ids, this.partition.count);
    const batches = await this.partition.swap((owner) => [
      gather(ids, positions[owner]),
      gather(messages.values, positions[owner]),
    ]);
    for (const [ids, messages] of batches) {
      const vertices = Uint32Array.from(ids, (id) => this.receiver(id as VertexId));
      if (!vertices.includes(NOWHERE)) this.mailbox.deliver({ vertices, messages });
      else {
        const kept = everyIndex(vertices.length).filter((i) => vertices[i] !== NOWHERE);
        this.mailbox.deliver({ vertices: pick(vertices, kept), messages: gather(messages, kept) });
      }
    }
  }

  /** `NOWHERE` for a vertex that the run has removed. */
  private receiver(id: VertexId): number {
    const vertex = findVertex(this.partition.index, id);
    if (vertex >= 0 && includes(this.graph, vertex)) return vertex;
    if (this.graph.removed?.[vertex]) return NOWHERE;
    const when = during(this.context.superstep);
    throw new JobError(`compute sent a message to ${showId(id)}${when}, which is not in the graph`);
  }

  finish(): Values {
    return this.values ?? this.graph.values;
  }

  save(): VertexState {
    const values = this.finish();
    const mutated = this.isMutated ? { ...this.graph, values } : undefined;
    return { values, letters: this.mailbox.letters(), awake: this.stillAwake, mutated };
  }

  restore({ values, letters, awake, mutated }: VertexState): void {
    if (mutated) this.adopt(mutated);
    this.isMutated = mutated !== undefined;
    this.values = values;
    this.stillAwake = awake!;
    this.mailbox.restore(letters);
  }
}

function withoutWeight(dstId: VertexId, missingWeight: string): AnyVertex['outEdges'][number] {
  return {
    dstId,
    get attr(): never {
      throw new InputError(missingWeight);
    },
  };
}
