import { JobError } from '../../shared/errors';
import type { Saved } from '../../shared/rpc/generated/superstep/cluster/v1/Saved';
import { History, type Past } from './history';
import type { Debugging } from '../engine/debug/debugging';
import type { Exchange, Partition } from '../exchange/exchange';
import type { Edges } from '../storage/edges';
import type { IndexedPartition } from '../engine/partition/indexed';
import type { VertexIndex, Vertices } from '../storage/vertices';
import type { Barrier, Master, Release } from '../engine/master';
import type { Program } from '../engine/program';
import type { RunHost, RunState } from '../engine/run';
import { Chain } from './chain';
import { IdSpace } from './id-space';
import { WatchedPromises } from '../engine/promises';
import {
  Stages,
  type Compute,
  type HeldStages,
  type Part,
  type Stage,
  type StageParts,
  type StagesOf,
} from './stages';

/** Writes this thread's part of checkpoints. */
export interface CheckpointWriter {
  readonly keepsAnswers: boolean;
  unsavedBytes(stages: StageParts): number;
  save(held: HeldStages, history: History, run?: Past['interrupted']): Promise<Saved>;
}

export interface Surroundings {
  exchange: Exchange;
  master: Master;
  checkpoints: CheckpointWriter;
  debugging: Debugging;
  /** Of all workers together, and of one thread. */
  memoryBudgetBytes: number;
  threadBudgetBytes: number;
}

/** Rows as objects beyond this cost the garbage collector more than storing them does. */
const MOST_ROW_BYTES = 2 ** 28;

/** What one partition's work on a table may hold as objects. How much it is never changes a result. */
export function roomBytesOf({ exchange, threadBudgetBytes }: Surroundings): number {
  return Math.min(threadBudgetBytes / 8, MOST_ROW_BYTES) / exchange.partitions.length;
}

/** Stages 0, 1 and 2 are the vertex index and the input's vertices and edges. A checkpoint may hold later ones. */
export interface Start extends HeldStages {
  past?: Past;
}

type OnPartition<Inputs extends Part[], Result> = (
  partition: IndexedPartition,
  ...parts: Inputs
) => Result | Promise<Result>;

/** What graphs and sets are built on: lazy stages, and actions that all threads perform together, in order. */
export class Runtime implements RunHost {
  readonly exchange: Exchange;
  readonly master: Master;
  readonly debugging: Debugging;
  readonly history: History;
  readonly memoryBudgetBytes: number;
  readonly threadBudgetBytes: number;
  readonly partitions: IndexedPartition[];
  /** The input's. */
  readonly ids: IdSpace;
  readonly roomBytes: number;
  readonly chain = new Chain();
  readonly promises = new WatchedPromises('an action');
  /** The engine is at work, so a call from the job comes from a callback and not from the job function. */
  working = false;
  /** Of the run that is under way. */
  programs: Program[] = [];
  /** The engine is computing a stage for the second time, because the checkpoint left it out. */
  recomputing = false;
  /** Gives the recipe for that; see rerun.ts. */
  recall!: (stage: number, action: number) => Promise<Compute>;
  private unison = false;
  private readonly checkpoints: CheckpointWriter;
  private readonly stages: Stages;
  private queue: Promise<unknown> = Promise.resolve();
  /** Worked out again only when stages come or are saved, not at every superstep. */
  private unsavedStageBytes?: number;

  constructor(surroundings: Surroundings, { past, ...given }: Start) {
    this.exchange = surroundings.exchange;
    this.master = surroundings.master;
    this.debugging = surroundings.debugging;
    this.checkpoints = surroundings.checkpoints;
    this.memoryBudgetBytes = surroundings.memoryBudgetBytes;
    this.threadBudgetBytes = surroundings.threadBudgetBytes;
    this.history = new History(this.checkpoints.keepsAnswers, past);
    this.stages = new Stages(this.exchange.partitions.length, given, (...which) => this.recompute(...which));
    const index = this.stages.add<VertexIndex>();
    this.partitions = this.exchange.partitions.map((partition, i) => ({
      ...partition,
      index: index.parts![i],
    }));
    this.debugging.findTracedVertices(this.partitions[0].index);
    this.ids = new IdSpace({ kind: this.partitions[0].index.idKind });
    this.roomBytes = roomBytesOf(surroundings);
  }

  /** The job's code that is running now runs on every thread alike, unlike a callback on a vertex or an edge. */
  get isInUnison(): boolean {
    return !this.working || this.unison;
  }

  inUnison<T>(call: () => T): T {
    this.unison = true;
    try {
      return call();
    } finally {
      this.unison = false;
    }
  }

  /** For what every thread has to say alike. */
  tell(kind: 'info' | 'warning', text: string): void {
    if (this.partitions[0].number === 0) this.master.note(kind, String(text), String(text));
  }

  /** Call it once, before any other stage is made. */
  inputStages(): [Stage<Vertices>, Stage<Edges>] {
    return [this.stages.add(), this.stages.add()];
  }

  /** The partition as it is for vertices or edges that may have a numbering of their own. */
  numberedAs(partition: Partition, part: Part | undefined): IndexedPartition {
    const own = this.partitions.find(({ number }) => number === partition.number)!;
    return part?.index ? { ...own, index: part.index as VertexIndex } : own;
  }

  /**
   * A stage that each partition computes for itself. `details` name the operator and its arguments. Vertices or edges
   * are numbered as those of the first input, unless they bring an index.
   */
  stage<Inputs extends Part[], T extends Part>(
    details: unknown[],
    inputs: [...StagesOf<Inputs>],
    compute: OnPartition<Inputs, T>,
  ): Stage<T> {
    return this.jointStage(details, inputs, (parts: Inputs[]) => this.onPartitions(parts, compute));
  }

  /** A stage that this thread's partitions compute together, because it has barriers. */
  jointStage<Inputs extends Part[], T extends Part>(
    details: unknown[],
    inputs: [...StagesOf<Inputs>],
    compute: (parts: Inputs[]) => Promise<T[]>,
  ): Stage<T> {
    this.addOperator(details, inputs);
    return this.stages.add({
      inputs,
      compute: async (parts) => {
        const computed = await compute(parts as Inputs[]);
        this.unsavedStageBytes = undefined;
        return computed.map((part, i) => withIndex(part, parts[i][0]));
      },
    });
  }

  /** Has each partition work out a share, and answers with what `combine` makes of all shares. */
  action<Inputs extends Part[], Share, Answer>(
    details: unknown[],
    inputs: [...StagesOf<Inputs>],
    share: OnPartition<Inputs, Share>,
    combine: (shares: Share[]) => Answer,
  ): Promise<Answer> {
    return this.inTurn(details, inputs, async (chain) => {
      const replayed = this.history.replay<Answer>(chain);
      if (replayed) {
        this.stages.skip(inputs);
        return replayed.answer;
      }
      const answer = combine(await this.gatherShares(chain, inputs, share));
      this.history.record(chain, answer);
      if ((await this.arrive({ action: {} })).checkpoint) await this.saveCheckpoint();
      return answer;
    });
  }

  /** An action at the job's end, which is not recorded. The one that `isLast` tells the master when its inputs are ready. */
  finalAction<Inputs extends Part[], Share>(
    inputs: [...StagesOf<Inputs>],
    share: OnPartition<Inputs, Share>,
    isLast = true,
  ): Promise<Share[]> {
    return this.inTurn(['result'], inputs, (chain) => {
      this.history.replay(chain);
      return this.gatherShares(
        chain,
        inputs,
        share,
        isLast ? () => this.arrive({ computed: {} }) : undefined,
      );
    });
  }

  /** `runningBytes` is the size of the state of the run that is under way. */
  arrive(barrier: Barrier, runningBytes = 0): Promise<Release> {
    this.unsavedStageBytes ??= this.checkpoints.unsavedBytes(this.stages.toSave().stages);
    return this.master.arrive(barrier, this.unsavedStageBytes + this.history.unsavedBytes + runningBytes);
  }

  async saveCheckpoint(run?: RunState): Promise<void> {
    const interrupted = run && { ...run, chain: this.exchange.label };
    const saved = await this.checkpoints.save(this.stages.toSave(), this.history, interrupted);
    this.unsavedStageBytes = 0;
    await this.master.arrive({ saved });
  }

  /**
   * Runs work after all that was asked for before it. A failure ends the task and never reaches the job function:
   * only some workers would see it, and they would part ways.
   */
  protected inTurn<T>(
    details: unknown[],
    inputs: Stage<Part>[],
    work: (chain: string) => Promise<T>,
  ): Promise<T> {
    this.addOperator(details, inputs);
    const chain = this.chain.digest();
    const result = this.queue.then(async () => {
      // Lets the job function get as far as it can, however long the work before took.
      await new Promise(setImmediate);
      this.working = true;
      const value = await work(chain).catch((error) => this.master.fail(error));
      this.working = false;
      return value;
    });
    this.queue = result.then(() => undefined);
    return result;
  }

  private addOperator(details: unknown[], inputs: readonly Stage<Part>[]): void {
    // A step that awaits an action would wait for ever, since that action's turn comes after the run.
    if (this.programs.some(({ isInCallback }) => isInCallback)) {
      throw new JobError(
        'a block program may not use operators or actions: use them in the job function, before the run',
      );
    }
    this.chain.add(...details, ...inputs.map(({ number }) => number));
  }

  private async recompute(stage: number, action: number, parts: Part[][]): Promise<Part[]> {
    const { stoppedBy } = this.history;
    this.recomputing = true;
    const computed = await (await this.recall(stage, action))(parts);
    this.recomputing = false;
    // A run that is repeated gets a new number, but is not the job's last.
    this.history.stoppedBy = stoppedBy;
    this.unsavedStageBytes = undefined;
    return computed;
  }

  private async gatherShares<Inputs extends Part[], Share>(
    chain: string,
    inputs: Stage<Part>[],
    share: OnPartition<Inputs, Share>,
    whenReady?: () => Promise<unknown>,
  ): Promise<Share[]> {
    this.exchange.label = chain;
    // An exchange compares labels, so workers that have drifted apart find out before they reach a barrier.
    await Promise.all(this.partitions.map((partition) => partition.share(null)));
    const parts = (await this.stages.partsOf(inputs)) as Inputs[];
    await whenReady?.();
    const [shares] = await this.onPartitions(parts, async (partition, ...own) =>
      partition.share(await share(partition, ...own)),
    );
    return shares;
  }

  private onPartitions<Inputs extends Part[], T>(
    parts: Inputs[],
    work: OnPartition<Inputs, T>,
  ): Promise<T[]> {
    return Promise.all(
      this.partitions.map(async (partition, i) => work(this.numberedAs(partition, parts[i][0]), ...parts[i])),
    );
  }
}

function withIndex<T extends Part>(part: T, input: Part | undefined): T {
  return input?.index && !part.index && !('rows' in part) ? { ...part, index: input.index } : part;
}
