import { MAX_PARTITIONS } from '../limits';
import type { Register } from '../messages';
import { crewOf, threadsOf, type Crew } from './crew';
import type { JobLife } from './job-life';
import type { Context } from './protocol';

/** Workers come in bursts, after a takeover or a scale-up. The first of a burst should not get a whole job. */
const SETTLE_MS = 1000;
const LONGEST_BURST_MS = 5000;
const SAY_WAITING_AFTER_MS = 3000;

export interface Member extends Register {
  /** On the awake clock. */
  heardAtMs: number;
  /** It is handing over, and takes no new task. */
  isLeaving?: boolean;
}

/** Decides which jobs start an epoch, and on which workers. */
export class Scheduler {
  private burstStartedAtMs = -Infinity;
  private lastJoinAtMs = -Infinity;
  private readonly waits = new WeakMap<JobLife, { sinceMs: number; said: boolean }>();

  constructor(
    private readonly context: Context,
    private readonly members: ReadonlyMap<string, Member>,
    /** The jobs that have not ended, oldest first. */
    private readonly lives: ReadonlyMap<string, JobLife>,
  ) {}

  workerJoined(): void {
    const { nowMs } = this.context;
    if (nowMs - this.lastJoinAtMs >= SETTLE_MS) this.burstStartedAtMs = nowMs;
    this.lastJoinAtMs = nowMs;
  }

  private isInBurst(): boolean {
    const { nowMs } = this.context;
    return nowMs - this.lastJoinAtMs < SETTLE_MS && nowMs - this.burstStartedAtMs < LONGEST_BURST_MS;
  }

  jobsOf(worker: string): JobLife[] {
    return [...this.lives.values()].filter((life) => life.epoch?.workers.includes(worker));
  }

  /** A recovering job keeps its slot. A queued job that lacks workers lets later ones pass. */
  startWhatCan(): void {
    const lives = [...this.lives.values()];
    let freeSlots = this.context.limits.maxRunningJobs - lives.filter((life) => !isQueued(life)).length;
    for (const life of lives) {
      if (life.epoch || this.context.awakeMs < life.pausedUntilMs) continue;
      if (!isQueued(life)) this.tryToStart(life, 1);
      else if (freeSlots > 0 && this.tryToStart(life, life.record.spec.workers || 1)) freeSlots--;
    }
  }

  private tryToStart(life: JobLife, needed: number): boolean {
    if (this.staying().length < needed) {
      this.sayWaiting(life, needed);
      return false;
    }
    const { spec, job, checkpoint } = life.record;
    // Without a checkpoint or a named graph, nobody has anything on disk that is worth staying for.
    const keepers = ((checkpoint || spec.input!.graph) && life.record.keepers) || [];
    const candidates = this.candidatesFor(life, keepers).slice(0, spec.workers || MAX_PARTITIONS);
    const mayGetMore = isQueued(life)
      ? spec.workers === 0 && this.lastJoinAtMs > job.submittedAtMs
      : threadsOf(candidates) < job.partitions && candidates.length < (spec.workers || Infinity);
    if (mayGetMore && this.isInBurst()) return false;

    const partitions = job.partitions || spec.partitions || Math.min(threadsOf(candidates), MAX_PARTITIONS);
    this.waits.delete(life);
    life.start(crewOf(candidates, partitions, keepers));
    return true;
  }

  /** A running job's crew with idle workers added, who take just enough partitions to even out the load. */
  grownCrew({ epoch, avoided, record: { spec, job } }: JobLife): Crew | undefined {
    const { workers, keepers, load } = epoch!.crew;
    if (load === 1 || this.isInBurst()) return undefined;
    const idle = this.staying().filter(
      ({ worker }) => !avoided.has(worker) && this.jobsOf(worker).length === 0,
    );
    const present = workers.map((worker) => this.members.get(worker)!);
    const candidates = [...present, ...idle].slice(0, spec.workers || MAX_PARTITIONS);
    if (candidates.length === present.length) return undefined;
    return crewOf(candidates, job.partitions, keepers, Math.ceil(job.partitions / threadsOf(candidates)));
  }

  private staying(): Member[] {
    return [...this.members.values()].filter(({ isLeaving }) => !isLeaving);
  }

  /** Those that keep a partition first, and then the least busy. */
  private candidatesFor({ avoided }: JobLife, keepers: string[]): Member[] {
    const members = this.staying();
    if (members.every(({ worker }) => avoided.has(worker))) avoided.clear();
    return members
      .filter(({ worker }) => !avoided.has(worker))
      .map((member) => ({
        member,
        rank: keepers.includes(member.daemon) ? -1 : this.jobsOf(member.worker).length,
      }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ member }) => member);
  }

  private sayWaiting(life: JobLife, needed: number): void {
    const wait = this.waits.get(life) ?? { sinceMs: this.context.awakeMs, said: false };
    this.waits.set(life, wait);
    if (wait.said || this.context.awakeMs - wait.sinceMs < SAY_WAITING_AFTER_MS) return;
    wait.said = true;
    const text = `waiting for workers: the job needs ${needed} and the cluster has ${this.staying().length}`;
    life.publish({ event: 'note', note: { kind: 'warning', text, worker: '' } });
  }
}

export function isQueued({ job }: JobLife): boolean {
  return job.state === 'JOB_STATE_QUEUED';
}
