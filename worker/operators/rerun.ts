import type { Barrier, Release } from '../engine/master';
import type { RunState } from '../engine/run';
import { History, misfit } from './history';
import { Runtime, type Surroundings } from './runtime';
import type { Compute, Part, Stage, StagesOf } from './stages';

/** Evaluates the job anew, with variables of its own, and runs it to its end. */
export type RunJob = (runtime: Runtime) => Promise<unknown>;

/**
 * Lets a runtime compute the stages that its checkpoint left out. Their own recipes will not do: a callback may read
 * a variable that the job has changed since. So the job runs once more beside the real one, on the recorded answers,
 * and stops at the action that first computed the stage.
 */
export function recallByRerunning(runtime: Runtime, surroundings: Surroundings, runJob: RunJob): void {
  let rerun: Rerun | undefined;
  runtime.recall = async (stage, action) => {
    if (!rerun || rerun.stoppedAt > action) rerun = new Rerun(runtime, surroundings, runJob);
    await rerun.goTo(action);
    return rerun.recipeOf(stage);
  };
}

/** Computes nothing by itself. The runs among its recipes report and save through the real runtime. */
class Rerun extends Runtime {
  override readonly history: History;
  stoppedAt = -1;
  private readonly answers: History;
  private readonly recipes = new Map<number, Compute>();
  private goOn: () => void;
  private onStop!: () => void;
  private onFailure!: (error: unknown) => void;

  constructor(
    private readonly real: Runtime,
    surroundings: Surroundings,
    runJob: RunJob,
  ) {
    super(surroundings, { stages: new Map([[0, real.partitions.map(({ index }) => index)]]) });
    this.history = real.history;
    this.answers = real.history.fromTheStart();
    this.goOn = () => void runJob(this).catch((error) => this.onFailure(error));
  }

  async goTo(action: number): Promise<void> {
    while (this.stoppedAt < action) {
      await new Promise<void>((resolve, reject) => {
        [this.onStop, this.onFailure] = [resolve, reject];
        this.goOn();
      });
    }
  }

  recipeOf(stage: number): Compute {
    const compute = this.recipes.get(stage);
    if (!compute) throw misfit();
    return compute;
  }

  override jointStage<Inputs extends Part[], T extends Part>(
    details: unknown[],
    inputs: [...StagesOf<Inputs>],
    compute: (parts: Inputs[]) => Promise<T[]>,
  ): Stage<T> {
    const stage = super.jointStage(details, inputs, compute);
    this.recipes.set(stage.number, stage.recipe!.compute);
    return stage;
  }

  override action<Answer>(details: unknown[], inputs: Stage<Part>[]): Promise<Answer> {
    return this.inTurn(details, inputs, async (chain) => {
      const replayed = this.answers.replay<Answer>(chain);
      await this.stop();
      return replayed!.answer;
    });
  }

  override finalAction(inputs: Stage<Part>[]): Promise<never> {
    return this.action(['result'], inputs);
  }

  override arrive(barrier: Barrier, runningBytes?: number): Promise<Release> {
    return this.real.arrive(barrier, runningBytes);
  }

  override saveCheckpoint(run?: RunState): Promise<void> {
    return this.real.saveCheckpoint(run);
  }

  private stop(): Promise<void> {
    this.stoppedAt++;
    this.onStop();
    return new Promise((resolve) => (this.goOn = resolve));
  }
}
