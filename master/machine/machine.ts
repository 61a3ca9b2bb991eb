import type { Limits } from '../limits';
import type { Worker } from '../messages';
import { Refusal } from '../refusal';
import { JobLife } from './job-life';
import type { Context, Effect, Event, TaskEvent } from './protocol';
import { hasEnded, newRecord, type JobRecord } from './record';
import { Retention } from './retention';
import { isQueued, Scheduler, type Member } from './scheduler';

/** How often the machine expects a tick. */
export const TICK_MS = 100;
/** A longer gap between events means that the master itself was paused. */
const LONGEST_GAP_MS = 1000;

/** The master's logic for one term as leader: events in, effects out. It has no clock, socket or randomness. */
export class Machine {
  private effects: Effect[] = [];
  private readonly context: Context;
  private readonly members = new Map<string, Member>();
  /** The jobs that have not ended, oldest first. */
  private readonly lives = new Map<string, JobLife>();
  private readonly scheduler: Scheduler;
  private readonly retention: Retention;

  constructor(limits: Limits) {
    this.context = { limits, nowMs: 0, awakeMs: 0, emit: (effect) => this.effects.push(effect) };
    this.scheduler = new Scheduler(this.context, this.members, this.lives);
    this.retention = new Retention(this.context);
  }

  /** Throws a Refusal, and changes nothing, for a submit that does not fit in the queue. */
  handle(event: Event, nowMs: number): Effect[] {
    this.context.awakeMs += Math.min(nowMs - this.context.nowMs, LONGEST_GAP_MS);
    this.context.nowMs = nowMs;
    this.effects = [];
    if ('task' in event) {
      this.fromTask(event);
    } else if (event.type === 'heartbeat') {
      const member = this.members.get(event.worker);
      if (member) member.heardAtMs = this.context.awakeMs;
    } else {
      this.apply(event);
      this.settle();
    }
    return this.effects;
  }

  jobOfRequest(requestId: string): string | undefined {
    return this.retention.jobOfRequest(requestId);
  }

  workers(): Worker[] {
    return Array.from(this.members.values(), ({ worker, host, threads, memoryBudgetBytes }) => {
      const jobs = this.scheduler.jobsOf(worker).map(({ job }) => job.id);
      return { id: worker, host, threads, memoryBudgetBytes, jobs };
    });
  }

  /** The one place where staleness is checked: only members of a job's current epoch get past it. */
  private fromTask(event: TaskEvent): void {
    const { task, worker } = event;
    const life = this.lives.get(task.job);
    if (life?.epoch?.task.epoch === task.epoch && life.epoch.workers.includes(worker)) {
      life.hear(event);
      if (!life.epoch) this.settle();
    } else if (event.type === 'taskSaid' && event.request.hello) {
      this.context.emit({ type: 'stopTasks', task, workers: [worker] });
    }
  }

  private apply(event: Exclude<Event, TaskEvent | { type: 'heartbeat' }>): void {
    switch (event.type) {
      case 'tick':
        return this.tick();
      case 'tookOver':
        return this.takeOver(event.records);
      case 'submitted':
        return this.submit(event);
      case 'cancelled':
        return this.lives.get(event.job)?.fail('cancelled', 'the job was cancelled');
      case 'storeRefused':
        return this.lives.get(event.job)?.fail('cluster', event.reason);
      case 'workerJoined':
        this.members.set(event.register.worker, { ...event.register, heardAtMs: this.context.awakeMs });
        return this.scheduler.workerJoined();
      case 'workerLeaving':
        return this.workerLeaving(event.worker);
      case 'workerLeft':
        return this.workerLeft(event.worker, event.cleanly);
    }
  }

  private takeOver(records: JobRecord[]): void {
    const inOrder = records.toSorted(
      (a, b) => a.job.endedAtMs - b.job.endedAtMs || a.job.submittedAtMs - b.job.submittedAtMs,
    );
    for (const record of inOrder) {
      this.retention.add(record);
      if (!hasEnded(record.job)) this.lives.set(record.job.id, this.lifeOf(record));
    }
    // Effects run in order, so the old master can have left only those of its last event undone.
    const lastEndedAtMs = inOrder.at(-1)?.job.endedAtMs;
    for (const record of inOrder) {
      if (hasEnded(record.job) && record.job.endedAtMs === lastEndedAtMs) this.retention.jobEnded(record);
    }
    for (const life of this.lives.values()) {
      if (!isQueued(life)) life.recover('the master was lost or restarted');
    }
  }

  private submit({ job, requestId, spec, uploadDigests }: Extract<Event, { type: 'submitted' }>): void {
    if (this.jobOfRequest(requestId)) return;
    const { maxQueuedJobs } = this.context.limits;
    if ([...this.lives.values()].filter(isQueued).length >= maxQueuedJobs) {
      throw new Refusal('RESOURCE_EXHAUSTED', `the queue is full (${maxQueuedJobs} jobs); try again later`);
    }
    const life = this.lifeOf(newRecord(job, requestId, spec, this.context.nowMs, uploadDigests));
    this.lives.set(job, life);
    life.save();
    this.retention.add(life.record);
  }

  private lifeOf(record: JobRecord): JobLife {
    return new JobLife(this.context, record, (life) => this.scheduler.grownCrew(life));
  }

  private tick(): void {
    const { workerTimeoutMs } = this.context.limits;
    for (const { worker, heardAtMs } of this.members.values()) {
      if (this.context.awakeMs - heardAtMs < workerTimeoutMs) continue;
      const reason = `worker ${worker} was lost: no heartbeat for ${workerTimeoutMs / 1000} s`;
      this.dismiss(worker, reason);
      for (const life of this.scheduler.jobsOf(worker)) life.retry(reason);
    }
    for (const life of this.lives.values()) life.tick();
  }

  private dismiss(worker: string, reason: string): void {
    this.context.emit({ type: 'dismissWorker', worker, reason });
    this.members.delete(worker);
  }

  private workerLeaving(worker: string): void {
    const member = this.members.get(worker);
    if (!member) return;
    member.isLeaving = true;
    for (const life of this.scheduler.jobsOf(worker)) life.handOver(worker);
  }

  private workerLeft(worker: string, cleanly: boolean): void {
    const meantTo = cleanly || this.members.get(worker)?.isLeaving;
    this.members.delete(worker);
    for (const life of this.scheduler.jobsOf(worker)) {
      // A rolling restart is not the job's fault, and uses up none of its retries.
      if (meantTo) life.recover(`worker ${worker} left`);
      else life.retry(`worker ${worker} was lost: its connection broke`);
    }
  }

  /** Retires the jobs that have ended, starts those that can, and lets go the workers that have handed over. */
  private settle(): void {
    for (const [id, { record }] of this.lives) {
      if (!hasEnded(record.job)) continue;
      this.lives.delete(id);
      this.retention.jobEnded(record);
    }
    this.scheduler.startWhatCan();
    for (const { worker, isLeaving } of this.members.values()) {
      if (isLeaving && this.scheduler.jobsOf(worker).length === 0) this.dismiss(worker, 'it has handed over');
    }
    this.retention.forgetOldJobs();
  }
}
