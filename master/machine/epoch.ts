import { totalProgress } from '../../shared/progress';
import type { Arrive, Begin, Progress, Release, TaskId } from '../messages';
import type { Barrier } from './barrier';
import type { Crew } from './crew';
import type { Context } from './protocol';
import type { JobRecord } from './record';

const HELLO_TIMEOUT_MS = 30_000;
/** A dying process breaks its streams just before its daemon can say why it died. */
const WAIT_FOR_CAUSE_MS = 1500;
/** A stalled task says so each second. */
const STALL_REPORT_LIFE_MS = 1800;
const STALL_TIMEOUT_MS = 5000;

/** Why an epoch cannot go on, and the worker that the next one should do without. */
export interface Diagnosis {
  reason: string;
  culprit?: string;
}

/** One attempt at a job by a fixed set of workers: who has arrived where, and whether they are stuck. */
export class Epoch {
  readonly workers: string[];
  /** The tasks have loaded the graph or begun from a checkpoint, so stopping them now would lose work on a step. */
  isComputing = false;
  /** Members that wait to hand over. */
  readonly leavers = new Set<string>();
  private readonly addresses = new Map<string, string>();
  private readonly arrivals = new Map<string, Arrive>();
  private readonly progress = new Map<string, Progress>();
  private readonly stalls = new Map<string, { waitingFor: string[]; atMs: number }>();
  private readonly symptoms: { reason: string; peer?: string; atMs: number }[] = [];
  private readonly startedAtMs: number;
  private movingAtMs: number;
  private releasedAtMs = 0;
  private sequence = 0;

  constructor(
    private readonly context: Context,
    readonly task: TaskId,
    readonly crew: Crew,
  ) {
    this.workers = crew.workers;
    this.startedAtMs = this.movingAtMs = context.awakeMs;
  }

  /** The last hello begins the epoch. */
  hello(worker: string, address: string, { spec, checkpoint, memoryBudgetBytes }: JobRecord): void {
    const { task, workers, addresses, crew } = this;
    if (addresses.has(worker)) return;
    addresses.set(worker, address);
    if (addresses.size < workers.length) return;
    const begin: Begin = {
      spec,
      members: workers.map((worker, member) => ({
        worker,
        address: addresses.get(worker)!,
        threads: crew.threads[member],
      })),
      holders: crew.holders,
      checkpoint: checkpoint?.manifests ?? [],
      memoryBudgetBytes,
      threadBudgetBytes: crew.threadBudgetBytes,
    };
    this.isComputing = checkpoint !== undefined;
    this.releasedAtMs = this.context.nowMs;
    this.context.emit({ type: 'tellTasks', task, workers, response: { begin } });
  }

  /** Returns the arrivals at the current barrier so far; none for a repeat of an earlier arrival. */
  arrive(worker: string, arrival: Arrive): Arrive[] {
    if (arrival.sequence !== this.sequence) return [];
    this.arrivals.set(worker, arrival);
    this.stalls.delete(worker);
    return [...this.arrivals.values()];
  }

  /** The current barrier, once every task has reached it. */
  barrier(): Barrier | undefined {
    const { workers } = this;
    if (this.arrivals.size < workers.length) return undefined;
    const arrivals = workers.map((worker) => this.arrivals.get(worker)!);
    return { kind: arrivals[0].barrier, arrivals, workers, ms: this.context.nowMs - this.releasedAtMs };
  }

  /** The barrier that a lone task has passed without waiting; none for a repeat of an earlier one. */
  pass(arrival: Arrive): Barrier | undefined {
    if (arrival.sequence !== this.sequence) return undefined;
    this.sequence++;
    // The task measured it, because reports come in batches.
    const ms = arrival.passedAfterMs;
    this.releasedAtMs = Math.min(this.releasedAtMs + ms, this.context.nowMs);
    return { kind: 'superstep', arrivals: [arrival], workers: this.workers, ms };
  }

  release(orders: Partial<Release> = {}): void {
    const release = {
      sequence: this.sequence++,
      activeMessages: 0,
      awake: 0,
      stop: false,
      checkpoint: false,
      leeway: null,
      ...orders,
    };
    this.arrivals.clear();
    this.releasedAtMs = this.context.nowMs;
    this.movingAtMs = this.context.awakeMs;
    this.context.emit({ type: 'tellTasks', task: this.task, workers: this.workers, response: { release } });
  }

  /** Takes one task's share and returns the sum over all tasks. */
  addProgress(worker: string, share: Progress): Progress {
    this.progress.set(worker, share);
    return totalProgress(this.progress.values(), share.phase);
  }

  noteStall(worker: string, waitingFor: string[]): void {
    this.stalls.set(worker, { waitingFor, atMs: this.context.awakeMs });
  }

  /** A stream broke, to the master or to a peer. That is acted on only if no cause turns up. */
  noteSymptom(reason: string, peer?: string): void {
    this.symptoms.push({ reason, peer, atMs: this.context.awakeMs });
  }

  /** Called on each tick. A task that says nothing is computing, however long it takes. */
  diagnose(): Diagnosis | undefined {
    return this.symptoms.length > 0 ? this.brokenStream() : (this.missingHello() ?? this.deadlock());
  }

  private brokenStream(): Diagnosis | undefined {
    if (this.context.awakeMs - this.symptoms[0].atMs < WAIT_FOR_CAUSE_MS) return undefined;
    // A task that lost the master quits, and its peers' complaints follow from that.
    const disconnected = this.symptoms.find(({ peer }) => !peer);
    if (disconnected) return { reason: disconnected.reason };
    const culprit = this.mostNamed(this.symptoms.map(({ peer }) => peer!));
    return {
      reason: (this.symptoms.find(({ peer }) => peer === culprit) ?? this.symptoms[0]).reason,
      culprit,
    };
  }

  private missingHello(): Diagnosis | undefined {
    const culprit = this.workers.find((worker) => !this.addresses.has(worker));
    if (!culprit || this.context.awakeMs - this.startedAtMs < HELLO_TIMEOUT_MS) return undefined;
    return {
      reason: `worker ${culprit} started no job process within ${HELLO_TIMEOUT_MS / 1000} s`,
      culprit,
    };
  }

  /** If every task waits, for a peer or at the barrier, then what they wait for was lost on the way. */
  private deadlock(): Diagnosis | undefined {
    const { awakeMs } = this.context;
    const stalled = [...this.stalls].filter(([, { atMs }]) => awakeMs - atMs <= STALL_REPORT_LIFE_MS);
    const waits = (worker: string): boolean =>
      this.arrivals.has(worker) || stalled.some(([other]) => other === worker);
    if (!this.workers.every(waits)) this.movingAtMs = awakeMs;
    if (awakeMs - this.movingAtMs < STALL_TIMEOUT_MS) return undefined;

    const culprit = this.mostNamed(stalled.flatMap(([, { waitingFor }]) => waitingFor));
    const [waiter] = stalled.find(([, { waitingFor }]) => waitingFor.includes(culprit)) ?? stalled[0];
    return { reason: `workers ${waiter} and ${culprit} cannot reach each other`, culprit };
  }

  private mostNamed(names: string[]): string {
    const count = (worker: string): number => names.filter((name) => name === worker).length;
    return this.workers.reduce((most, worker) => (count(worker) >= count(most) ? worker : most));
  }
}
