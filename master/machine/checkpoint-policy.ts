const SHARE_OF_COMPUTE = 0.07;
const MIN_INTERVAL_MS = 1000;
const ASSUMED_BYTES_PER_MS = 100_000;
/** Below this, a checkpoint's time is all round trips and says nothing about speed. */
const MEASURABLE_BYTES = 2 ** 20;
/** A task goes no further than this without the master, whose picture of it would otherwise grow stale. */
const MOST_LEEWAY = { supersteps: 2000, ms: 1000 };
/** Beside checkpoints this close, waiting costs little, and the master then knows exactly where a failure struck. */
const NO_LEEWAY_UP_TO_EVERY = 20;

/** Decides which barriers a checkpoint follows. */
export class CheckpointPolicy {
  private computeMs = 0;
  private savingMs = 0;
  private bytesPerMs = ASSUMED_BYTES_PER_MS;
  private msSinceLast = 0;
  private stepsSinceLast = 0;
  private unsavedBytes = 0;

  /** `every` counts supersteps; with 0, checkpoints are timed by their cost. */
  constructor(private readonly every: number) {}

  stepEnded(ms: number, unsavedBytes: number): void {
    this.computeMs += ms;
    this.msSinceLast += ms;
    this.stepsSinceLast++;
    this.unsavedBytes = unsavedBytes;
  }

  /** After a step: the superstep of this number, or else an action. */
  isDue(superstep = 0): boolean {
    if (this.every > 0) {
      // Actions and short runs never reach superstep `every`, so they are counted. The count is looked at only
      // between runs and at their start: within a run it could put a checkpoint right before the next multiple.
      return superstep > 0 ? superstep % this.every === 0 : this.stepsSinceLast > this.every;
    }
    return this.msUntilDue() <= 0;
  }

  /** How far a run can go after this superstep before a checkpoint may be due. */
  leewayAfter(superstep: number): { beforeSuperstep: number; ms: number } | undefined {
    const { every } = this;
    if (every > 0 && every <= NO_LEEWAY_UP_TO_EVERY) return undefined;
    const nextDue = every > 0 ? superstep - (superstep % every) + every : Infinity;
    return {
      beforeSuperstep: Math.min(nextDue, superstep + MOST_LEEWAY.supersteps),
      ms: every > 0 ? MOST_LEEWAY.ms : Math.min(this.msUntilDue(), MOST_LEEWAY.ms),
    };
  }

  private msUntilDue(): number {
    const expectedMs = this.unsavedBytes / this.bytesPerMs;
    const affordableAtMs = (this.savingMs + expectedMs) / SHARE_OF_COMPUTE;
    return Math.max(MIN_INTERVAL_MS - this.msSinceLast, affordableAtMs - this.computeMs);
  }

  checkpointTook(ms: number): void {
    this.savingMs += ms;
    if (this.unsavedBytes >= MEASURABLE_BYTES) this.bytesPerMs = this.unsavedBytes / Math.max(ms, 1);
    this.msSinceLast = 0;
    this.stepsSinceLast = 0;
  }

  /** The job went back to its checkpoint. Lost time still counts, so a job that keeps failing saves sooner. */
  rewind(): void {
    this.stepsSinceLast = 0;
  }
}
