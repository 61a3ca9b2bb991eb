/** What undoes a start, step by step, so that one that fails halfway leaves nothing running. */
export class CleanUps {
  private readonly steps: (() => unknown)[] = [];
  private finished?: Promise<void>;

  add(step: () => unknown): void {
    this.steps.push(step);
  }

  /** Runs the steps, the last first. Later calls wait for the same run. */
  readonly run = (): Promise<void> =>
    (this.finished ??= (async () => {
      for (const step of this.steps.toReversed()) await step();
    })());
}
