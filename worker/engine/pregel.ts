import type { EdgeDirection } from '../../shared/api/pregel';
import type { Column } from '../../shared/values/column';
import { estimateBytes } from '../../shared/values/size';
import { effectsOf } from '../compiler/effects';
import type { Partition } from '../exchange/exchange';
import type { Edges } from '../storage/edges';
import { readerOf, resizedValues, type Values } from '../storage/values';
import { membersOf, type Vertices } from '../storage/vertices';
import { ActiveEdges, everyEdge } from './active-edges';
import { blame, onVertex } from './blame';
import { Context, type Aggregators } from './context';
import type { Messaging } from './edge-scan';
import { applyKernel, type ApplyFrame } from './kernels/apply';
import { callbackKey, specialize } from './kernels/specialize';
import { VALUE_TOOLS } from './kernels/value-tools';
import type { Mailbox } from './mailbox';
import { Messenger } from './messenger';
import { Mirrors } from './partition/mirrors';
import { sidesRead } from './partition/sides';
import type { Left, Path, Program, VertexState } from './program';

export interface PregelPlan extends Messaging {
  vprog: ApplyFrame['vprog'];
  initialMsg: unknown;
  defaultMsg: unknown;
  direction: EdgeDirection;
  aggregators: Aggregators;
  /** Told where `vprog` first returned `undefined`, which may be a slip. */
  onNoReturn: (where: string) => void;
}

const NO_VALUES = new Float64Array(0);

/** GraphX's Pregel loop, on one partition. */
export class PregelProgram implements Program<VertexState>, ApplyFrame {
  readonly countsAtCap = false;
  readonly context: Context;
  readonly mailbox: Mailbox;
  readonly ids: Column;
  readonly vprog: ApplyFrame['vprog'];
  readonly sharesCaptured: boolean;
  /** By slot. */
  values: Values | undefined;
  private readonly members: Uint32Array;
  private readonly changed: Uint32Array;
  private readonly mirrors: Mirrors;
  private readonly messenger: Messenger;
  private activeEdges?: ActiveEdges;
  /** Mirrors start empty, and are not part of a checkpoint. */
  private mirrored = false;
  private noted = false;

  constructor(
    partition: Partition,
    private readonly vertices: Vertices,
    private readonly edges: Edges,
    private readonly plan: PregelPlan,
  ) {
    this.context = new Context(edges, plan.aggregators);
    this.messenger = new Messenger(partition, edges, plan);
    this.mailbox = this.messenger.mailbox;
    this.ids = edges.topology.ids;
    this.vprog = plan.vprog;
    this.sharesCaptured = effectsOf(plan.vprog).mayShareCaptured;
    this.members = membersOf(vertices);
    this.changed = new Uint32Array(this.members.length);
    const read = { vertices: this.members, sides: sidesRead(plan.reads, edges) };
    this.mirrors = new Mirrors(partition, edges.topology, read, this.mailbox.batchMakers);
  }

  get path(): Path {
    const reason = [...this.messenger.compiled.reasons].join('; ');
    return reason ? { path: 'javascript', reason } : { path: 'compiled' };
  }

  get stateBytes(): number {
    return estimateBytes(this.values);
  }

  async superstep(last: boolean): Promise<Left> {
    const { mailbox, members, messenger, plan } = this;
    mailbox.superstep = this.context.superstep;
    const alwaysAwake = plan.defaultMsg !== undefined;
    const everyone = alwaysAwake || this.context.superstep === 0;
    const active = everyone ? members : mailbox.waiting.list();

    const changed = this.apply(active);
    // Messages sent now would never be delivered.
    if (last) return { waiting: 0, awake: 0 };
    const activeEdges = everyone
      ? undefined
      : (this.activeEdges ??= new ActiveEdges(
          this.edges,
          plan.direction,
          messenger.compiled.workspace?.window,
        ));
    await this.mirror(changed, active, activeEdges);
    // A partition with neither a vertex nor a mirror has no values, and may still have edges that read none.
    if (this.values || this.edges.topology.blocks.length > 0)
      this.values = messenger.scan(this.values ?? [], activeEdges?.select() ?? everyEdge(this.edges));
    await messenger.exchange();
    return { waiting: mailbox.waiting.count(), awake: alwaysAwake ? members.length : 0 };
  }

  /** Runs `vprog` on the active vertices, and returns those whose value changed. */
  private apply(active: Uint32Array): Uint32Array {
    const { context, mailbox, plan, changed } = this;
    const first = context.superstep === 0;
    if (first) mailbox.fill(active, plan.initialMsg);
    else if (plan.defaultMsg !== undefined) mailbox.fill(active, plan.defaultMsg);

    const earlier = first ? this.vertices.values : (this.values ?? NO_VALUES);
    const compiled = this.messenger.compiled.apply(plan, context, active, earlier, mailbox, changed);
    const { values = this.values, done = 0, changedCount = 0 } = compiled ?? {};
    this.values = values;
    const more = this.applyInJavaScript(active.subarray(done), earlier, changed.subarray(changedCount));

    if (first) mailbox.reset();
    else mailbox.clear(active);
    return changed.subarray(0, changedCount + more);
  }

  private applyInJavaScript(vertices: Uint32Array, earlier: Values, changed: Uint32Array): number {
    if (vertices.length === 0) return 0;
    const { context, mailbox, plan } = this;
    const kernel = specialize(applyKernel, callbackKey(plan.vprog), VALUE_TOOLS);
    try {
      return kernel(this, vertices, readerOf(earlier), readerOf(mailbox.messages), changed);
    } catch (error) {
      throw blame(error, 'vprog', onVertex(this.ids[context.vertex], context.superstep));
    }
  }

  /** Tells the mirrors what `sendMsg` will read and, unless all edges are to be scanned, which of them are active. */
  private async mirror(changed: Uint32Array, active: Uint32Array, edges?: ActiveEdges): Promise<void> {
    edges?.clear();
    edges?.activate(active);
    this.values = await this.mirrors.update(
      this.values,
      this.mirrored ? changed : this.members,
      edges && { vertices: active, sides: edges.sides },
      (slots) => edges?.activate(slots),
    );
    this.mirrored = true;
  }

  noteUndefined(vertex: number): void {
    if (!this.noted) this.plan.onNoReturn(onVertex(this.ids[vertex], this.context.superstep));
    this.noted = true;
  }

  finish(): Values {
    const values = this.ownValues();
    this.messenger.close();
    return values;
  }

  save(): VertexState {
    return { values: this.ownValues(), letters: this.mailbox.letters() };
  }

  restore({ values, letters }: VertexState): void {
    if (this.members.length > 0) this.values = resizedValues(values, this.ids.length);
    this.mailbox.restore(letters);
  }

  private ownValues(): Values {
    return resizedValues(this.values ?? NO_VALUES, this.vertices.values.length);
  }
}
