import type { TaskOrder } from '../task/task-order';
import type { CacheFolder } from './cache-folder';
import type { Ending } from './cause';
import { JobProcess, type JobProcessSettings } from './job-process';
import { residentKib, type MemoryGroup } from './memory-group';
import { MemoryWatch } from './memory-watch';

/** Loading the engine takes a core for a moment, so a short job is left to finish first. */
const SPARE_AFTER_START_MS = 1500;
/** Long enough for a local run to close without starting a process that it will not use. */
const SPARE_AFTER_END_MS = 100;

interface Task {
  epoch: number;
  process: JobProcess;
}

/** A worker's job processes: at most one for each job, and a warm spare for the next job or recovery. */
export class Tasks {
  private readonly byJob = new Map<string, Task>();
  /** Also those that were killed but have not yet ended. */
  private readonly processes = new Set<JobProcess>();
  private readonly memory?: MemoryWatch;
  private spare?: JobProcess;
  private spareTimer?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly settings: JobProcessSettings,
    private readonly oneJob: boolean,
    memoryGroup?: MemoryGroup,
    private readonly cache?: CacheFolder,
  ) {
    this.memory = memoryGroup && new MemoryWatch(memoryGroup, () => this.killLargest());
    this.spare = this.spawn();
  }

  /** `onEnded` is called only if the process ends without having been stopped. */
  start(order: TaskOrder, onEnded: (ending: Ending) => void): void {
    const { job, epoch } = order;
    if (this.closed || (this.byJob.get(job)?.epoch ?? -1) >= epoch) return;
    this.stop(job, epoch);

    const task = { epoch, process: this.spare?.isAlive ? this.spare : this.spawn() };
    this.spare = undefined;
    this.byJob.set(job, task);
    this.cache?.taskStarted(job);
    task.process.give(order, () => this.keepAsSpare(job, task));
    this.settings.logger.info({ job, epoch, jobPid: task.process.pid }, 'task started');
    this.warmSpareIn(SPARE_AFTER_START_MS);

    void task.process.ended.then((ending) => {
      if (!this.byJob.has(job) || this.byJob.get(job) === task) {
        this.warmSpareIn(SPARE_AFTER_END_MS);
        this.cache?.taskEnded(job, ending.status === 0);
      }
      if (this.byJob.get(job) !== task) return;
      this.byJob.delete(job);
      onEnded(ending);
    });
  }

  /** Stops the job's task unless it is of a later epoch. */
  stop(job: string, epoch: number): void {
    const task = this.byJob.get(job);
    if (!task || task.epoch > epoch) return;
    this.byJob.delete(job);
    void task.process.kill();
    this.settings.logger.info({ job, epoch: task.epoch }, 'task stopped');
  }

  stopAll(): void {
    for (const [job, { epoch }] of this.byJob) this.stop(job, epoch);
  }

  /** Resolves when no child is left. */
  async close(): Promise<void> {
    this.closed = true;
    this.memory?.stop();
    clearTimeout(this.spareTimer);
    this.stopAll();
    await Promise.all([...this.processes].map((child) => child.kill()));
  }

  /** A process that has run a job has its code compiled, so it makes a better spare than a new one. */
  private keepAsSpare(job: string, task: Task): void {
    if (this.byJob.get(job) !== task) return;
    this.byJob.delete(job);
    void this.spare?.kill();
    this.spare = task.process;
  }

  private killLargest(): void {
    const children = [...this.processes];
    // One that is ending is about to give its memory back.
    if (children.some((child) => !child.isAlive)) return;
    const sized = children
      .filter((child) => child !== this.spare)
      .map((child) => ({ child, kib: residentKib(child.pid!) }));
    sized.sort((a, b) => b.kib - a.kib)[0]?.child.killForLackOfMemory();
  }

  private warmSpareIn(delayMs: number): void {
    clearTimeout(this.spareTimer);
    if (this.closed || this.oneJob) return;
    this.spareTimer = setTimeout(() => {
      if (!this.spare?.isAlive) this.spare = this.spawn();
    }, delayMs);
  }

  private spawn(): JobProcess {
    const child = new JobProcess(this.settings, this.memory);
    this.processes.add(child);
    void child.ended.then(() => this.processes.delete(child));
    return child;
  }
}
