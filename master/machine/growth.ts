import type { Barrier } from './barrier';
import type { Crew } from './crew';

/** For new job processes to start, and to get up to speed. */
const RESTART_MS = 1000;
/** What a further worker adds to each step in round trips. It keeps a job of very short supersteps where it is. */
const ROUND_TRIPS_MS = 2;

/**
 * Decides whether more workers are worth a move. Nobody knows how long a job will go on, so it is taken to compute
 * for as long again as it has with its present crew. A job thus never spends more on moves than on computing.
 */
export class GrowthPolicy {
  private computeMs = 0;
  private steps = 0;
  /** That checkpoint held the edges, and a move reads about as much as it wrote. */
  private longestCheckpointMs = 0;

  epochStarted(): void {
    this.computeMs = this.steps = 0;
  }

  /** Only computing gets shorter with more workers. An action does not say how much of its time that was. */
  stepEnded({ arrivals, ms }: Barrier): void {
    this.computeMs += Math.max(...arrivals.map(({ superstep }) => superstep?.time?.computeMs ?? ms));
    this.steps++;
  }

  checkpointTook(ms: number): void {
    this.longestCheckpointMs = Math.max(this.longestCheckpointMs, ms);
  }

  pays(present: Crew, grown: Crew): boolean {
    // The smallest heap counts for the whole crew, so a small newcomer could make the job run out of memory.
    if (grown.threadBudgetBytes / grown.load < present.threadBudgetBytes / present.load) return false;
    const savedMs = this.computeMs * (1 - grown.load / present.load) - this.steps * ROUND_TRIPS_MS;
    return savedMs > RESTART_MS + this.longestCheckpointMs;
  }
}
