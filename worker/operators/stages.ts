import { budget } from '../storage/budget';
import { Retention } from './retention';

/** One partition's part of a stage. Neither it nor its fields ever change. */
export type Part = Record<string, unknown>;

/** By stage number, the part of each partition that this thread holds. */
export type StageParts = Map<number, Part[]>;

export type StagesOf<Parts extends Part[]> = { [I in keyof Parts]: Stage<Parts[I]> };

/** Gets, for each partition, its parts of the inputs. */
export type Compute<T = Part> = (parts: Part[][]) => Promise<T[]>;

/** The lazy result of one operator. Once computed it lets go of its inputs, so a long chain stays flat in memory. */
export interface Stage<T extends Part> {
  /** The same on every thread and in every epoch. */
  readonly number: number;
  /** The length of the longest chain of operators behind it. */
  readonly depth: number;
  parts?: T[];
  recipe?: { inputs: Stage<Part>[]; compute: Compute<T> };
  /** The action, counted from 0, that computed it before the checkpoint from which this epoch started. */
  earlierAction?: number;
}

/** The stages of a checkpoint, or of the input. */
export interface HeldStages {
  stages: StageParts;
  /** Those from which all that the job may need can be computed. Default: all of them. */
  base?: number[];
  /** The run that was under way. */
  interruptedStage?: number;
}

/** Numbers a job's stages, and computes them. */
export class Stages {
  private made = 0;
  private skippedActions = 0;
  private readonly retention = new Retention();
  private readonly base: Set<number>;
  /** Came from the checkpoint, and the job has yet to get back to the action that computed them. */
  private readonly restored = new Set<Stage<Part>>();
  private interrupted?: Stage<Part>;
  /** The inputs of the action under way, or else of the last. */
  private wanted: Stage<Part>[] = [];
  private computing?: Stage<Part>;

  /** `recompute` computes a stage as an earlier action did. */
  constructor(
    private readonly partitions: number,
    private readonly given: HeldStages,
    private readonly recompute: (stage: number, action: number, parts: Part[][]) => Promise<Part[]>,
  ) {
    this.base = new Set(given.base ?? given.stages.keys());
  }

  add<T extends Part>(recipe?: Stage<T>['recipe']): Stage<T> {
    const number = this.made++;
    const depth = 1 + Math.max(0, ...(recipe?.inputs ?? []).map((input) => input.depth));
    const stage: Stage<T> = { number, depth, recipe, parts: this.given.stages.get(number) as T[] };
    this.given.stages.delete(number);
    if (this.base.has(number)) this.retention.base.push(stage);
    if (number === this.given.interruptedStage) this.interrupted = stage;
    if (recipe && stage.parts) this.restored.add(stage);
    if (recipe) this.retention.built(stage);
    return stage;
  }

  /** Passes over an action that has its answer from the checkpoint. */
  skip(inputs: Stage<Part>[]): void {
    this.markEarlier(inputs, this.skippedActions++);
  }

  /** For each partition, its parts of an action's inputs. */
  async partsOf(inputs: Stage<Part>[]): Promise<Part[][]> {
    this.wanted = inputs;
    // What no skipped action computed, the interrupted one did.
    this.markEarlier([...this.restored], this.skippedActions);
    // Its inputs are in the checkpoint, and its state would be missing from one that another run took first.
    if (this.interrupted) await this.compute([this.interrupted]);
    this.interrupted = undefined;
    await this.compute(inputs);
    for (const input of inputs) this.retention.used(input);
    return this.byPartition(inputs);
  }

  /** What a checkpoint that is taken now holds. */
  toSave(): HeldStages {
    const { computing, wanted } = this;
    const held = this.retention.held(computing ? [computing, ...wanted] : wanted);
    return {
      stages: new Map(held.map(({ number, parts }) => [number, parts!])),
      base: [...this.base],
      interruptedStage: computing?.number,
    };
  }

  private markEarlier(stages: Stage<Part>[], action: number): void {
    for (const stage of inputsFirst(stages, ({ earlierAction }) => earlierAction === undefined)) {
      stage.earlierAction = action;
      this.retention.computed(stage);
      if (this.restored.delete(stage)) stage.recipe = undefined;
    }
    for (const stage of stages) this.retention.used(stage);
  }

  private async compute(stages: Stage<Part>[]): Promise<void> {
    // Those that the checkpoint left out come first, in the order of the actions that computed them.
    const turn = ({ earlierAction }: Stage<Part>): number => earlierAction ?? this.skippedActions + 1;
    const missing = inputsFirst(stages, ({ parts }) => !parts).sort((a, b) => turn(a) - turn(b));
    // The list must let go of what is done.
    missing.reverse();
    while (missing.length > 0) await this.computeOne(missing.pop()!);
  }

  private async computeOne(stage: Stage<Part>): Promise<void> {
    const { number, earlierAction, recipe } = stage;
    budget.look();
    this.computing = stage;
    for (const input of recipe!.inputs) this.retention.used(input);
    const parts = this.byPartition(recipe!.inputs);
    stage.parts = await (earlierAction === undefined
      ? recipe!.compute(parts)
      : this.recompute(number, earlierAction, parts));
    this.computing = undefined;
    this.retention.computed(stage);
    stage.recipe = undefined;
  }

  private byPartition(stages: Stage<Part>[]): Part[][] {
    return Array.from({ length: this.partitions }, (_, i) => stages.map(({ parts }) => parts![i]));
  }
}

/** The stages that have a recipe and pass the test, and such stages behind them, each after its inputs. */
function inputsFirst(stages: Stage<Part>[], passes: (stage: Stage<Part>) => boolean): Stage<Part>[] {
  const listed = new Set<Stage<Part>>();
  const isNew = (stage: Stage<Part>): boolean => !!stage.recipe && passes(stage) && !listed.has(stage);
  // An explicit stack, because a chain may be deeper than the call stack.
  const pending = stages.toReversed();
  while (pending.length > 0) {
    const stage = pending.at(-1)!;
    const input = isNew(stage) && stage.recipe!.inputs.find(isNew);
    if (input) pending.push(input);
    else if (isNew(pending.pop()!)) listed.add(stage);
  }
  return [...listed];
}
