import { setTimeout as sleep } from 'node:timers/promises';
import type * as grpc from '@grpc/grpc-js';
import type { Arrive } from '../../../shared/rpc/generated/superstep/cluster/v1/Arrive';
import type { Begin__Output } from '../../../shared/rpc/generated/superstep/cluster/v1/Begin';
import type { Release__Output } from '../../../shared/rpc/generated/superstep/cluster/v1/Release';
import type { RunRequest } from '../../../shared/rpc/generated/superstep/cluster/v1/RunRequest';
import type { RunResponse__Output } from '../../../shared/rpc/generated/superstep/cluster/v1/RunResponse';
import { isDirect, transportTo } from '../../../shared/rpc/transport';
import { untilConnectionDies } from './dead-connection';
import type { Arrival } from '../messages';
import { ORPHAN_LAST_WORDS, type TaskOrder } from '../task-order';

/** Time for the daemon to hear from the master, and to stop this task itself. */
const ORPHAN_WAIT_MS = 2000;
const CLOSE_WAIT_MS = 1000;

/** Dying this way tells the daemon that the job is not at fault. */
function dieAsOrphan(): void {
  process.stderr.write(`${ORPHAN_LAST_WORDS}\n`, () => process.kill(process.pid, 'SIGKILL'));
}

/** A task's stream to the master. */
export class MasterLink {
  private readonly stream: grpc.ClientDuplexStream<RunRequest, RunResponse__Output>;
  private answer?: (response: RunResponse__Output) => void;
  private sequence = 0;
  private saidLast = false;
  private hasLeft = false;

  constructor(private readonly order: TaskOrder) {
    const transport = transportTo(order.master);
    const dialMaster = () => transport.dial('ClusterService', order.master, order.security);
    const client = dialMaster();
    this.stream = client.run(transport.metadata(order.security));
    const giveUp = (): void => void (this.hasLeft || setTimeout(dieAsOrphan, ORPHAN_WAIT_MS));
    if (!isDirect(order.master)) void untilConnectionDies(client, dialMaster).then(dieAsOrphan);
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

  async arrive(arrival: Arrival): Promise<Release__Output> {
    return (await this.ask({ arrive: this.numbered(arrival) })).release!;
  }

  /** Reports the last arrival and ends the stream, for a process that lives on. */
  leave(arrival: Arrival): void {
    this.send({ arrive: this.numbered(arrival) });
    this.hasLeft = true;
    void this.close();
  }

  /** Reports supersteps that the task has passed without waiting. */
  pass(arrivals: Arrival[]): void {
    this.send({ passed: { arrivals: arrivals.map((arrival) => this.numbered(arrival)) } });
  }

  /** The first failure is the last that the master hears. */
  send(request: RunRequest): void {
    if (this.saidLast) return;
    this.saidLast = Boolean(request.failed);
    this.stream.write(request);
  }

  /** Resolves when the master has read all that was sent, which it shows by ending its side, or if that takes long. */
  async close(): Promise<void> {
    this.saidLast = true;
    const ended = new Promise((resolve) => this.stream.once('end', resolve).once('error', resolve).end());
    await Promise.race([ended, sleep(CLOSE_WAIT_MS)]);
  }

  private numbered(arrival: Arrival): Arrive {
    return Object.assign(arrival, { sequence: this.sequence++ });
  }

  private ask(request: RunRequest): Promise<RunResponse__Output> {
    this.send(request);
    return new Promise((resolve) => (this.answer = resolve));
  }
}
