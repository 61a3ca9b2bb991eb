import type { BlockOptions } from '../../../shared/api/blocks';
import type { SuperstepSummary } from '../../../shared/api/pregel';
import { JobError } from '../../../shared/errors';
import { copyValue } from '../../../shared/values/copy';
import { encodeValue } from '../../../shared/values/encode';
import { isTypedArray } from '../../../shared/values/kinds';
import { estimateBytes } from '../../../shared/values/size';
import { sum } from '../../exchange/exchange';
import type { Edges } from '../../storage/edges';
import { ValuesBuilder, type Values } from '../../storage/values';
import { membersOf, type Vertices } from '../../storage/vertices';
import { blame, during, showBriefly } from '../blame';
import { Context, type Aggregated, type Aggregators } from '../context';
import type { IndexedPartition } from '../partition/indexed';
import type { BlockState, Left, Path, Program } from '../program';
import { Courier } from './courier';
import type { LayoutPlan } from './layout';
import { Share } from './share';
import { ShareEdges } from './share-edges';

export type AnyBlockOptions = BlockOptions<unknown, unknown, unknown, unknown, unknown, Aggregated>;

export interface BlockPlan
  extends LayoutPlan, Pick<AnyBlockOptions, 'prepare' | 'start' | 'steps' | 'finish'> {
  aggregators: Aggregators;
  /** The program is not trusted to leave the graph's blocks alone. */
  guarded: boolean;
}

/** A block program on one partition. */
export class BlockProgram implements Program<BlockState> {
  readonly countsAtCap = true;
  readonly path: Path = { path: 'blocks' };
  readonly context: Context;
  private readonly courier: Courier;
  private opened?: { edges: ShareEdges; share: Share; prepared: unknown };
  private state: unknown;
  /** The one that runs next. */
  private step = 0;
  private isCalling = false;

  constructor(
    private readonly partition: IndexedPartition,
    private readonly vertices: Vertices,
    private readonly edges: Edges,
    private readonly plan: BlockPlan,
  ) {
    this.context = new Context(edges, plan.aggregators);
    this.courier = new Courier(partition);
  }

  get stateBytes(): number {
    return estimateBytes(this.state);
  }

  get isInCallback(): boolean {
    return this.isCalling && !this.courier.isBusy;
  }

  async superstep(): Promise<Left> {
    const { start, steps } = this.plan;
    let waiting = 0;
    const step = this.context.superstep === 0 ? 'start' : steps[this.step].name || `steps[${this.step}]`;
    if (this.context.superstep === 0) {
      const { share, prepared } = await this.open();
      this.state = await this.call('start', () => start(share, prepared));
      await this.agree('start', 0);
      this.checkState();
      // What `start` took from a captured variable would otherwise be one object for all the shares of a thread.
      this.state = copyValue(this.state);
    } else {
      const { share, prepared } = this.opened!;
      const name = steps[this.step].name ? `the step ${step}` : step;
      waiting = await this.call(name, () => steps[this.step](share, this.state, prepared));
      if (!Number.isSafeInteger(waiting) || waiting < 0) {
        throw new JobError(
          `${name} must return how much work is left, a whole number from 0, but returned ${showBriefly(waiting)}`,
        );
      }
      if ((await this.agree(name, waiting)) === 0) {
        this.step++;
        this.checkState();
      }
    }
    return { waiting, awake: Number(this.step < steps.length), step };
  }

  save(): BlockState {
    this.opened!.edges.checkUnchanged();
    return { step: this.step, state: this.state };
  }

  async restore({ step, state }: BlockState): Promise<void> {
    this.step = step;
    this.state = state;
    await this.open();
  }

  finish({ superstep, aggregated }: SuperstepSummary<Aggregated>): Values {
    const { edges, share, prepared } = this.opened!;
    this.context.superstep = superstep;
    this.context.aggregated = copyValue(aggregated);
    this.courier.close();
    let column: ArrayLike<unknown>;
    try {
      column = this.plan.finish(share, this.state, prepared);
    } catch (error) {
      throw blame(error, 'finish');
    }
    edges.checkUnchanged();
    return this.valuesIn(column);
  }

  private async open(): Promise<NonNullable<BlockProgram['opened']>> {
    const { partition, courier, vertices, context, plan } = this;
    const edges = await this.blaming('mergeAttrs', () => ShareEdges.open(partition, this.edges, plan));
    const share = new Share(partition, { vertices, edges: this.edges }, edges, courier, context);
    const prepared = await this.call('prepare', () => plan.prepare?.(share));
    if (plan.prepare) await this.agree('prepare', 0);
    return (this.opened = { edges, share, prepared });
  }

  private async call<T>(name: string, callback: () => T | Promise<T>): Promise<T> {
    this.isCalling = true;
    const result = await this.blaming(name, callback);
    this.isCalling = false;
    return result;
  }

  private async blaming<T>(name: string, callback: () => T | Promise<T>): Promise<T> {
    try {
      return await callback();
    } catch (error) {
      throw blame(error, name, ` in share ${this.partition.number}${during(this.context.superstep)}`);
    }
  }

  /** Sees that every share has come to the end of the callback, and adds up their counts. */
  private async agree(name: string, count: number): Promise<number> {
    const [unawaited] = this.courier.promises.unawaited;
    if (unawaited)
      throw new JobError(`${name} went on without awaiting ${unawaited.name}`, { cause: unawaited });
    return sum(await this.courier.swap(`the end of ${name}`, () => count));
  }

  /** A state that cannot be saved should fail a short run too, and not only one that meets a checkpoint. */
  private checkState(): void {
    try {
      encodeValue(this.state, false);
    } catch (error) {
      throw new JobError(`the state of a block program cannot be saved: ${(error as Error).message}`);
    }
  }

  private valuesIn(column: ArrayLike<unknown>): Values {
    const ownCount = this.partition.index.ids.length;
    if (!(Array.isArray(column) || isTypedArray(column)) || column.length < ownCount)
      throw new JobError(`finish must return an array with a value for each own slot, ${ownCount} here`);
    if (isTypedArray(column) && typeof column[0] === 'number')
      return new Float64Array(column.subarray(0, ownCount) as Float64Array);
    const values = new ValuesBuilder(ownCount);
    for (const slot of membersOf(this.vertices)) values.set(slot, copyValue(column[slot]));
    return values.build();
  }
}
