import type { EdgeDirection } from '../../shared/api/pregel';
import { type Column } from '../../shared/values/column';
import type { Partition } from '../exchange/exchange';
import { applyKernel, type ApplyFrame } from './kernels/apply';
import { specialize } from './kernels/specialize';
import { VALUE_TOOLS } from './kernels/value-tools';
import type { Edges } from '../storage/edges';
import { Mirrors } from './partition/mirrors';
import { readerOf, resizedValues, type Values } from '../storage/values';
import { membersOf, type Vertices } from '../storage/vertices';
import { ActiveEdges, everyEdge } from './active-edges';
import { blame, onVertex } from './blame';
import { Context, type Aggregators } from './context';
import { EdgeScan, type Messaging } from './edge-scan';
import { Mailbox } from './mailbox';
import type { Program, ProgramState } from './program';
import { sidesRead } from '../compiler/reads';

export interface PregelPlan extends Messaging {
  vprog: ApplyFrame['vprog'];
  vprogKey: string;
  initialMsg: unknown;
  defaultMsg: unknown;
  direction: EdgeDirection;
  aggregators: Aggregators;
}

/** GraphX's Pregel loop, on one partition. */
export class PregelProgram implements Program, ApplyFrame {
  readonly slowBecause = 'callbacks are not compiled yet';
  readonly countsAtCap = false;
  readonly context: Context;
  readonly mailbox: Mailbox;
  readonly ids: Column;
  readonly vprog: ApplyFrame['vprog'];
  readonly changed: Uint32Array;
  /** By slot. */
  values: Values | undefined;
  private readonly members: Uint32Array;
  private readonly mirrors: Mirrors;
  private readonly activeEdges: ActiveEdges;
  private readonly scan: EdgeScan;
  private readonly kernel: ReturnType<typeof applyKernel>;
  /** Mirrors start empty, and are not part of a checkpoint. */
  private mirrored = false;

  constructor(
    partition: Partition,
    private readonly vertices: Vertices,
    private readonly edges: Edges,
    private readonly plan: PregelPlan,
  ) {
    this.context = new Context(edges, plan.aggregators);
    this.mailbox = new Mailbox(partition, edges.topology, plan);
    this.ids = edges.topology.ids;
    this.vprog = plan.vprog;
    this.members = membersOf(vertices);
    this.changed = new Uint32Array(this.members.length);
    this.mirrors = new Mirrors(partition, edges.topology, {
      vertices: this.members,
      sides: sidesRead(plan.reads, edges),
    });
    this.scan = new EdgeScan(edges, this.mailbox, plan);
    this.activeEdges = new ActiveEdges(edges, plan.direction);
    this.kernel = specialize(applyKernel, plan.vprogKey, VALUE_TOOLS);
  }

  async superstep(last: boolean): Promise<number> {
    const { mailbox, members, plan } = this;
    const alwaysAwake = plan.defaultMsg !== undefined;
    const everyone = alwaysAwake || this.context.superstep === 0;
    const active = everyone ? members : mailbox.waiting.list();

    const changed = this.apply(active);
    // Messages sent now would never be delivered.
    if (last) return 0;
    await this.mirror(changed, everyone ? undefined : active);
    this.scan.run(this.values ?? [], everyone ? everyEdge(this.edges) : this.activeEdges.select());
    await mailbox.exchange();
    return alwaysAwake ? members.length : 0;
  }

  /** Runs `vprog` on the active vertices, and returns those whose value changed. */
  private apply(active: Uint32Array): Uint32Array {
    const { context, mailbox, plan } = this;
    const first = context.superstep === 0;
    if (first) mailbox.fill(active, plan.initialMsg);
    else if (plan.defaultMsg !== undefined) mailbox.fill(active, plan.defaultMsg);
    try {
      const earlier = readerOf(first ? this.vertices.values : (this.values ?? []));
      return this.changed.subarray(
        0,
        this.kernel(this, active, earlier, readerOf(mailbox.messages), this.changed),
      );
    } catch (error) {
      throw blame(error, 'vprog', onVertex(this.ids[context.vertex], context.superstep));
    } finally {
      if (first) mailbox.reset();
      else mailbox.clear(active);
    }
  }

  /** Tells the mirrors what `sendMsg` will read, and which of them are active. */
  private async mirror(changed: Uint32Array, active?: Uint32Array): Promise<void> {
    const { slots, sides } = this.activeEdges;
    slots.clear();
    if (active) slots.addAll(active);
    this.values = await this.mirrors.update(
      this.values,
      this.mirrored ? changed : this.members,
      active && { vertices: active, sides },
      slots,
    );
    this.mirrored = true;
  }

  noteUndefined(): void {}

  finish(): Values {
    return resizedValues(this.values ?? new Float64Array(0), this.vertices.values.length);
  }

  save(): ProgramState {
    return { values: this.finish(), letters: this.mailbox.letters() };
  }

  restore({ values, letters }: ProgramState): void {
    if (this.members.length > 0) this.values = resizedValues(values, this.ids.length);
    this.mailbox.restore(letters);
  }
}
