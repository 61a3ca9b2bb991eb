import { InputError, JobError } from '../../shared/errors';
import type { VertexId } from '../../shared/ids';
import { ColumnBuilder, gather, withValue, type Column } from '../../shared/values/column';
import { estimateBytes } from '../../shared/values/size';
import { effectsOf } from '../compiler/effects';
import { computeKernel, type AnyVertex, type ComputeFrame } from './kernels/compute';
import { specialize } from './kernels/specialize';
import { ownResult, VALUE_TOOLS } from './kernels/value-tools';
import type { Edges } from '../storage/edges';
import { IdTable, positionsByOwner } from '../storage/id-table';
import { IndexSet } from '../storage/index-set';
import { rowIndexOf, type RowIndex } from '../storage/row-index';
import { readerOf, unpacked, type Values } from '../storage/values';
import type { IndexedPartition } from './partition/indexed';
import { asId, findVertex, includes, membersOf, type Vertices } from '../storage/vertices';
import { blame, during, onVertex, showId } from './blame';
import { Context, type Aggregators } from './context';
import { attrReader } from './edge-scan';
import { Mailbox, type Combining } from './mailbox';
import type { Left, Path, Program, VertexState } from './program';

export interface ComputePlan extends Combining {
  compute: ComputeFrame['compute'];
  aggregators: Aggregators;
}

/** The Pregel paper's model, on one partition. Its edges must lie with the owners of their sources. */
export class ComputeProgram implements Program<VertexState>, ComputeFrame {
  readonly path: Path = { path: 'javascript', reason: 'compute always runs as JavaScript' };
  readonly countsAtCap = true;
  readonly context: Context;
  readonly mailbox: Mailbox;
  readonly rows: RowIndex;
  readonly ids: Column;
  readonly compute: ComputeFrame['compute'];
  readonly sharesCaptured: boolean;
  readonly awake: Uint32Array;
  values: Values | undefined;
  last = false;
  wouldSend = false;
  private stillAwake: Uint32Array;
  private readonly running: IndexSet;
  private readonly kernel: ReturnType<typeof computeKernel>;
  /** Messages sent by id, whose vertices may have no mirror here. */
  private addressed = { table: new IdTable(), messages: new ColumnBuilder() };

  constructor(
    private readonly partition: IndexedPartition,
    private readonly vertices: Vertices,
    private readonly edges: Edges,
    private readonly plan: ComputePlan,
  ) {
    this.context = new Context(edges, plan.aggregators);
    this.mailbox = new Mailbox(partition, edges.topology, plan);
    this.rows = rowIndexOf(edges.topology);
    this.ids = edges.topology.ids;
    this.compute = plan.compute;
    this.sharesCaptured = effectsOf(plan.compute).mayShareCaptured;
    this.awake = new Uint32Array(vertices.values.length);
    this.stillAwake = membersOf(vertices);
    this.running = new IndexSet(vertices.values.length);
    this.kernel = specialize(computeKernel, plan.key, !plan.merge, this.mailbox.kernel, VALUE_TOOLS);
  }

  get stateBytes(): number {
    return estimateBytes(this.values);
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
      const earlier = readerOf(this.values ?? this.vertices.values);
      this.stillAwake = this.kernel(this, running.list(), earlier, receivers, unpacked(messages));
    } catch (error) {
      throw blame(error, 'compute', onVertex(this.ids[context.vertex], context.superstep));
    }
    if (last)
      return { waiting: mailbox.waiting.count(), awake: this.stillAwake.length + Number(this.wouldSend) };
    await mailbox.exchange();
    await this.exchangeAddressed();
    return { waiting: mailbox.waiting.count(), awake: this.stillAwake.length };
  }

  outEdges(vertex: number): AnyVertex['outEdges'] {
    const { rows } = this;
    const { attrs, missingWeight } = this.edges;
    const block = rows.blockOf(rows.offsets[vertex]);
    const first = rows.offsets[vertex] - rows.firstEdges[block];
    const readAttr = attrReader({ attrs: attrs?.[block] }, true);
    return Array.from(rows.neighborsOf(vertex), (neighbor, i) => {
      const dstId = this.ids[neighbor] as VertexId;
      const attr = readAttr(first + i);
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
      this.mailbox.deliver({
        vertices: Uint32Array.from(ids, (id) => this.receiver(id as VertexId)),
        messages,
      });
    }
  }

  private receiver(id: VertexId): number {
    const vertex = findVertex(this.partition.index, id);
    if (vertex >= 0 && includes(this.vertices, vertex)) return vertex;
    const when = during(this.context.superstep);
    throw new JobError(`compute sent a message to ${showId(id)}${when}, which is not in the graph`);
  }

  finish(): Values {
    return this.values ?? this.vertices.values;
  }

  save(): VertexState {
    return { values: this.finish(), letters: this.mailbox.letters(), awake: this.stillAwake };
  }

  restore({ values, letters, awake }: VertexState): void {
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
