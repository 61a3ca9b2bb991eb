/** One partition's part of a stage. Neither it nor its fields ever change. */
export type Part = Record<string, unknown>;

/** By stage number, the part of each partition that this task holds. */
export type StageParts = Map<number, Part[]>;

export type StagesOf<Parts extends Part[]> = { [I in keyof Parts]: Stage<Parts[I]> };

interface Recipe<T> {
  inputs: Stage<Part>[];
  /** Gets, for each partition, its parts of the inputs. */
  compute(parts: Part[][]): Promise<T[]>;
}

/** The lazy result of one operator. Once computed it lets go of its inputs, so a long chain stays flat in memory. */
export interface Stage<T extends Part> {
  /** The same on every worker and in every epoch. */
  readonly number: number;
  parts?: T[];
  recipe?: Recipe<T>;
}

/** Numbers a job's stages, computes them, and knows which of them the job can still reach. */
export class Stages {
  private made = 0;
  private readonly computed = new Set<WeakRef<Stage<Part>>>();

  constructor(
    private readonly partitions: number,
    private readonly restored: StageParts,
  ) {}

  add<T extends Part>(recipe?: Recipe<T>): Stage<T> {
    const stage: Stage<T> = { number: this.made++, recipe };
    const parts = this.restored.get(stage.number);
    this.restored.delete(stage.number);
    if (parts) this.settle(stage, parts as T[]);
    return stage;
  }

  /** For each partition, its parts of the stages. */
  async partsOf(stages: Stage<Part>[]): Promise<Part[][]> {
    // An explicit stack, because a chain may be deeper than the call stack.
    const pending = stages.toReversed();
    while (pending.length > 0) await this.advance(pending);
    return this.byPartition(stages);
  }

  /** The computed stages that the job may still use, and any that the garbage collector has yet to find. */
  live(): StageParts {
    const live: StageParts = new Map();
    for (const reference of this.computed) {
      const stage = reference.deref();
      if (stage) live.set(stage.number, stage.parts!);
      else this.computed.delete(reference);
    }
    return live;
  }

  private async advance(pending: Stage<Part>[]): Promise<void> {
    const stage = pending.at(-1)!;
    if (stage.parts) return void pending.pop();
    const { inputs, compute } = stage.recipe!;
    const missing = inputs.find((input) => !input.parts);
    if (missing) return void pending.push(missing);
    this.settle(stage, await compute(this.byPartition(inputs)));
    // A WeakRef keeps its target until the event loop turns, which on a lone worker it otherwise would not.
    await new Promise(setImmediate);
  }

  private settle<T extends Part>(stage: Stage<T>, parts: T[]): void {
    stage.parts = parts;
    stage.recipe = undefined;
    this.computed.add(new WeakRef(stage));
  }

  private byPartition(stages: Stage<Part>[]): Part[][] {
    return Array.from({ length: this.partitions }, (_, i) => stages.map(({ parts }) => parts![i]));
  }
}
