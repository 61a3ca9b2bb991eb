import type { Limits } from '../../../master/limits';
import type { TaskEvent } from '../../../master/machine/protocol';
import { Epochs } from './epochs';
import { Master } from './master';
import type { Program } from './program';
import { Store } from './store';
import type { Task } from './task';
import type { Process, Timeline } from './timeline';
import { Worker } from './worker';

const LEASE_MS = 5000;

/** Has the receiver run something later, after all that was sent before. */
export type Send = (receive: () => void) => void;

/** A cluster, its network, and the ways to harm them. */
export class World {
  readonly store: Store;
  readonly epochs = new Epochs();
  readonly programs = new Map<string, Program>();
  readonly tasks = new Map<string, Task>();
  readonly startedEpochs = new Set<string>();
  /** Everything that tasks have told a master, to be told again at a bad moment. */
  readonly delivered: TaskEvent[] = [];
  workers: Worker[] = [];
  leader: Master;
  /** The chance that a message is held up for seconds. */
  slowness = 0;
  /** The chance that the leader is struck right after a change to the store. */
  fragility = 0;
  /** Hand-overs that a worker gave up waiting for. */
  lateHandOvers = 0;
  private readonly cuts: [from: Worker, to: Worker][] = [];
  private ids = 0;

  constructor(
    readonly time: Timeline,
    readonly limits: Limits,
  ) {
    this.store = new Store(limits.maxRunningJobs, this.epochs);
    this.leader = new Master(this);
  }

  newId(kind: string): string {
    return `${kind}${++this.ids}`;
  }

  delayMs(): number {
    return this.time.between(0, this.time.chance(this.slowness) ? 7000 : 20);
  }

  stream(receiver: Process): Send {
    let lastAtMs = 0;
    return (receive) => {
      lastAtMs = Math.max(lastAtMs, this.time.nowMs + this.delayMs());
      receiver.after(lastAtMs - this.time.nowMs, receive);
    };
  }

  addWorker(): void {
    this.workers.push(new Worker(this));
  }

  removeWorker(worker: Worker, cleanly: boolean): void {
    this.workers = this.workers.filter((other) => other !== worker);
    worker.exit(cleanly);
  }

  terminateWorker(worker: Worker): void {
    this.workers = this.workers.filter((other) => other !== worker);
    worker.handOver();
  }

  cut(from: Worker, to: Worker): void {
    this.cuts.push([from, to]);
  }

  isCut(from: Worker, to: Worker): boolean {
    return this.cuts.some(([a, b]) => a === from && b === to);
  }

  crashMaster(): void {
    this.leader.stop();
    this.replaceLeader(this.time.between(0, LEASE_MS));
  }

  /** If it sleeps past its lease, it wakes up beside a successor and believes that it still leads. */
  freezeMaster(): void {
    const ms = this.time.between(100, 6 * LEASE_MS);
    this.leader.freeze(ms);
    if (ms > LEASE_MS) this.replaceLeader(LEASE_MS);
  }

  afterStoreChange(): void {
    if (!this.time.chance(this.fragility)) return;
    if (this.time.chance(0.5)) this.crashMaster();
    else this.freezeMaster();
  }

  /** Links that were cut stay cut: the master has to work around them. */
  heal(workers: number): void {
    this.slowness = this.fragility = 0;
    while (this.workers.length < workers) this.addWorker();
  }

  private replaceLeader(afterMs: number): void {
    const old = this.leader;
    this.time.after(afterMs, () => {
      if (this.leader === old) this.leader = new Master(this);
    });
  }
}
