import { createHash } from 'node:crypto';
import { ClusterError } from '../shared/errors';
import { decodeChunk, type ResultChunk } from '../shared/results/result-chunk';
import type { CancelResponse__Output } from '../shared/rpc/generated/superstep/v1/CancelResponse';
import type { StatusResponse__Output } from '../shared/rpc/generated/superstep/v1/StatusResponse';
import { setProperty } from '../shared/values/kinds';
import { throwIfAborted } from './abort';
import type { Abortable, Job } from './api';
import type { VertexRow } from './rows';
import type { Connection } from './connection';
import { eventOf, hasEnded, statusOf } from './from-wire';
import { checkCallOptions } from './options';
import { ReportBuilder } from './report';
import type { JobEvent, JobReport, JobStatus } from './status';

/** How long an aborted caller is kept waiting so that its job does not run on unwatched. */
export const CANCEL_GRACE_MS = 3_000;

export class ClusterJob implements Job {
  private finalStatus?: JobStatus;

  constructor(
    private readonly connection: Connection,
    readonly id: string,
  ) {}

  async status(options: Abortable = {}): Promise<JobStatus> {
    checkCallOptions(options);
    const { signal } = options;
    const { job } = await this.connection.call<StatusResponse__Output>(
      ({ service, metadata, prompt }, respond) =>
        service.status({ jobId: this.id }, metadata, prompt, respond),
      signal,
    );
    return statusOf(job!);
  }

  async cancel(options: Abortable = {}): Promise<JobStatus> {
    checkCallOptions(options);
    const { signal } = options;
    const { job } = await this.connection.call<CancelResponse__Output>(
      ({ service, metadata, prompt }, respond) =>
        service.cancel({ jobId: this.id }, metadata, prompt, respond),
      signal,
    );
    return statusOf(job!);
  }

  /** Cancels on behalf of a caller that has been aborted. Says whether the master confirmed it. */
  abandon(): Promise<boolean> {
    return this.cancel({ signal: AbortSignal.timeout(CANCEL_GRACE_MS) }).then(
      () => true,
      () => false,
    );
  }

  async *events(options: Abortable = {}): AsyncGenerator<JobEvent> {
    checkCallOptions(options);
    const { signal } = options;
    const repeats = new RepeatFilter();
    const responses = this.connection.stream(({ service, metadata }) => {
      repeats.startOver();
      return service.watch({ jobId: this.id }, metadata);
    }, signal);
    for await (const response of responses) {
      for (const event of response.events.map(eventOf)) {
        if (!event || repeats.isRepeat(event)) continue;
        const isLast = event.type === 'status' && hasEnded(event.status);
        if (isLast) this.finalStatus = event.status;
        yield event;
        if (isLast) return;
      }
    }
    throw new ClusterError(`the master stopped reporting on job ${this.id} before it ended`);
  }

  async wait(options: Abortable = {}): Promise<JobStatus> {
    checkCallOptions(options);
    throwIfAborted(options.signal);
    if (!this.finalStatus) for await (const event of this.events(options)) void event;
    const status = this.finalStatus!;
    if (status.state !== 'succeeded') throw status.error ?? new ClusterError(`the job ${status.state}`);
    return status;
  }

  async report(options: Abortable = {}): Promise<JobReport> {
    const report = new ReportBuilder();
    for await (const event of this.events(options)) report.add(event);
    return report.build(await this.wait(options));
  }

  /** The result of a job that has succeeded, as columns: much cheaper than an object for each row. */
  async *chunks({ signal }: Abortable = {}): AsyncGenerator<ResultChunk> {
    let delivered = 0;
    let received = 0;
    let pieces: Buffer[] = [];
    const responses = this.connection.stream(({ service, metadata }) => {
      received = 0;
      pieces = [];
      return service.results({ jobId: this.id, packed: true }, metadata);
    }, signal);
    for await (const { packed, continued } of responses) {
      pieces.push(packed);
      if (continued) continue;
      const whole = pieces;
      pieces = [];
      // A stored result never changes, so after a reconnect the same chunks come again.
      if (++received <= delivered) continue;
      delivered++;
      yield decodeChunk(aligned(whole));
    }
  }

  async *rows<Row = VertexRow>(options: Abortable = {}): AsyncGenerator<Row> {
    for await (const rows of this.rowBatches<Row>(options)) {
      for (const row of rows) {
        throwIfAborted(options.signal);
        yield row;
      }
    }
  }

  async collect<Row = VertexRow>(options: Abortable = {}): Promise<Row[]> {
    const batches: Row[][] = [];
    for await (const rows of this.rowBatches<Row>(options)) batches.push(rows);
    return batches.flat();
  }

  private async *rowBatches<Row>(options: Abortable): AsyncGenerator<Row[]> {
    const { columns } = (await this.wait(options)).result!;
    for await (const chunk of this.chunks(options)) {
      yield Array.from({ length: chunk[0].length }, (_, index) => {
        const row: Record<string, unknown> = {};
        columns.forEach((name, column) => setProperty(row, name, chunk[column][index]));
        return row as Row;
      });
    }
  }
}

/** Joins the pieces at the start of a buffer of their own, where number columns can be viewed in place. */
function aligned(pieces: Buffer[]): Buffer {
  const whole = Buffer.allocUnsafeSlow(pieces.reduce((sum, piece) => sum + piece.length, 0));
  pieces.reduce((offset, piece) => offset + piece.copy(whole, offset), 0);
  return whole;
}

/** A watch starts over after a reconnect, and a new master may know less of the past than the old one did. */
class RepeatFilter {
  private readonly delivered = new Map<string, number>();
  private readonly received = new Map<string, number>();

  startOver(): void {
    this.received.clear();
  }

  isRepeat(event: JobEvent): boolean {
    if (event.type === 'status' || event.type === 'progress') return false;
    const key = keyOf(event);
    const count = (this.received.get(key) ?? 0) + 1;
    this.received.set(key, count);
    if (count <= (this.delivered.get(key) ?? 0)) return true;
    this.delivered.set(key, count);
    return false;
  }
}

function keyOf(event: JobEvent): string {
  // Hashing would cost as much as a short superstep. One that is replayed does not take exactly the same time.
  if (event.type === 'superstep') return `${event.run} ${event.superstep} ${event.ms}`;
  // A recovery learns its duration later.
  const identity = JSON.stringify(event.type === 'recovery' ? { ...event, ms: 0 } : event);
  return createHash('sha1').update(identity).digest('base64');
}
