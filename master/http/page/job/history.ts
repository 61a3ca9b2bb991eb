import type { Job, WatchEvent } from '../../../view';
import { hasEnded } from '../../job-state';

export type Payload<Name extends WatchEvent['event']> =
  Extract<WatchEvent, { event: Name }> extends Record<Name, infer Value> ? Value : never;

export interface SuperstepKey {
  run: number;
  superstep: number;
}

export interface TracedSuperstep extends SuperstepKey {
  traces: Payload<'trace'>[];
  /** Unknown for a superstep that never ended. */
  activeMessages?: number;
}

export type Superstep = Payload<'superstep'> & TracedSuperstep & { aggregators: Record<string, unknown> };

const KEPT_NOTES = 500;

const compare = (a: SuperstepKey, b: SuperstepKey): number => a.run - b.run || a.superstep - b.superstep;

/** A job as its events have told it so far. */
export class History {
  job?: Job;
  progress?: Payload<'progress'>;
  /** In order, over all Pregel runs. An index here is a position on the timeline. */
  readonly supersteps: Superstep[] = [];
  readonly checkpoints: Payload<'checkpoint'>[] = [];
  readonly recoveries: Payload<'recovery'>[] = [];
  readonly moves: Payload<'move'>[] = [];
  readonly notes: Payload<'note'>[] = [];
  private isTraced = false;
  private waitingTraces: Payload<'trace'>[] = [];

  apply(each: WatchEvent): void {
    switch (each.event) {
      case 'job':
        // A job that has ended is told first and then replayed; its earlier states are of no use.
        if (this.job && hasEnded(this.job)) break;
        this.job = each.job;
        each.job.recoveries.forEach((recovery) => putPause(this.recoveries, recovery));
        each.job.moves.forEach((move) => putPause(this.moves, move));
        break;
      case 'superstep':
        this.putSuperstep(each.superstep);
        break;
      case 'trace':
        this.waitingTraces.push(each.trace);
        break;
      case 'recovery':
        putPause(this.recoveries, each.recovery);
        // The interrupted superstep will be traced again.
        this.waitingTraces = [];
        break;
      case 'move':
        putPause(this.moves, each.move);
        break;
      case 'checkpoint':
        this.checkpoints.push(each.checkpoint);
        break;
      case 'note':
        if (this.notes.push(each.note) > KEPT_NOTES) this.dropOldestNote();
        break;
      case 'progress':
        this.progress = each.progress;
    }
  }

  /** The position of a superstep, or of the next one if it is not there. */
  positionOf(key: SuperstepKey): number {
    let [low, high] = [0, this.supersteps.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(this.supersteps[middle], key) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The supersteps to step through: those that ended, and the one that the job failed in. None if untraced. */
  traced(): TracedSuperstep[] {
    const [first] = this.waitingTraces;
    if (!first || !this.job?.failure) return this.isTraced ? this.supersteps : [];
    const unfinished = { run: first.run, superstep: first.superstep, traces: this.waitingTraces };
    return [...this.supersteps.slice(0, this.positionOf(first)), unfinished];
  }

  /** Names the run only in a job that has several. */
  label({ run, superstep }: SuperstepKey): string {
    return (this.supersteps.at(-1)?.run ?? 0) > 0 ? `${superstep} of run ${run}` : `${superstep}`;
  }

  private putSuperstep(superstep: Payload<'superstep'>): void {
    // A replayed superstep replaces the earlier one and all after it.
    this.supersteps.length = this.positionOf(superstep);
    const traces = this.waitingTraces.filter((trace) => compare(trace, superstep) === 0);
    this.waitingTraces = [];
    this.isTraced ||= traces.length > 0;
    this.supersteps.push({
      ...superstep,
      traces,
      aggregators: JSON.parse(superstep.aggregatorsJson || '{}'),
    });
  }

  /** Console output goes first, so that a chatty job cannot push out a warning. */
  private dropOldestNote(): void {
    const oldestOutput = this.notes.findIndex(({ kind }) => kind === 'log');
    this.notes.splice(Math.max(0, oldestOutput), 1);
  }
}

/** A recovery or move is told again once its duration is known. */
function putPause<Pause extends { atMs: number; ms: number }>(pauses: Pause[], pause: Pause): void {
  const known = pauses.find(({ atMs }) => atMs === pause.atMs);
  if (!known) pauses.push({ ...pause });
  else known.ms ||= pause.ms;
}
