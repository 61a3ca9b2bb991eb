import type * as grpc from '@grpc/grpc-js';
import { ClusterService } from '../../shared/rpc/contracts';
import type { Arrive } from '../../shared/rpc/generated/superstep/cluster/v1/Arrive';
import type { Begin__Output } from '../../shared/rpc/generated/superstep/cluster/v1/Begin';
import type { Release__Output } from '../../shared/rpc/generated/superstep/cluster/v1/Release';
import type { RunRequest } from '../../shared/rpc/generated/superstep/cluster/v1/RunRequest';
import type { RunResponse__Output } from '../../shared/rpc/generated/superstep/cluster/v1/RunResponse';
import { tokenMetadata } from '../../shared/rpc/security';
import { dial } from '../../shared/rpc/transport';
import { untilConnectionDies } from './dead-connection';
import { describeFailure } from './failure';
import { ORPHAN_LAST_WORDS, type TaskOrder } from './task-order';

export type Barrier = Omit<Arrive, 'sequence' | 'unsavedBytes' | 'barrier'>;

const PROGRESS_EVERY_MS = 100;
/** Time for the daemon to hear from the master, and to stop this task itself. */
const ORPHAN_WAIT_MS = 2000;

/** Dying this way tells the daemon that the job is not at fault. */
function dieAsOrphan(): void {
  process.stderr.write(`${ORPHAN_LAST_WORDS}\n`, () => process.kill(process.pid, 'SIGKILL'));
}

/** A task's stream to the master. */
export class MasterLink {
  /** Runs before a failure that ends the job is reported. */
  beforeFinalFailure?: () => Promise<void>;
  private readonly stream: grpc.ClientDuplexStream<RunRequest, RunResponse__Output>;
  private answer?: (response: RunResponse__Output) => void;
  private sequence = 0;
  private failed = false;
  private progressAtMs = -Infinity;

  constructor(private readonly order: TaskOrder) {
    const dialMaster = () => dial(ClusterService, order.master, order.security);
    const client = dialMaster();
    this.stream = client.run(tokenMetadata(order.security));
    const giveUp = (): void => void setTimeout(dieAsOrphan, ORPHAN_WAIT_MS);
    void untilConnectionDies(client, dialMaster).then(dieAsOrphan);
    this.stream
      .on('data', (response) => this.answer?.(response))
      .on('error', giveUp)
      .on('end', giveUp);
  }

  /** Resolves once every task of the epoch has said hello. */
  async hello(address: string): Promise<Begin__Output> {
    const { job, epoch, worker } = this.order;
    return (await this.ask({ hello: { task: { job, epoch }, worker, address } })).begin!;
  }

  async arrive(barrier: Barrier, unsavedBytes = 0): Promise<Release__Output> {
    return (await this.ask({ arrive: { sequence: this.sequence++, unsavedBytes, ...barrier } })).release!;
  }

  send(request: RunRequest): void {
    if (!this.failed) this.stream.write(request);
  }

  note(kind: 'info' | 'warning' | 'log', text: string): void {
    this.send({ note: { kind, text, worker: this.order.worker } });
  }

  progress(phase: 'loading' | 'writing', done: number, total: number): void {
    if (performance.now() - this.progressAtMs < PROGRESS_EVERY_MS) return;
    this.progressAtMs = performance.now();
    this.send({ progress: { phase, done, total } });
  }

  /** Reports the first failure. It never resolves: the task has nothing left to do but be stopped. */
  async fail(error: unknown, peer?: string): Promise<never> {
    if (!this.failed) {
      this.failed = true;
      const failed = describeFailure(error, peer);
      if (!failed.remedy) await this.beforeFinalFailure?.().catch(() => {});
      this.stream.write({ failed });
    }
    return new Promise(() => {});
  }

  private ask(request: RunRequest): Promise<RunResponse__Output> {
    this.send(request);
    return new Promise((resolve) => (this.answer = resolve));
  }
}
