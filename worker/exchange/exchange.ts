import { JobError } from '../../shared/errors';
import { copyValue } from '../../shared/values/copy';
import { decodeValue } from '../../shared/values/decode';
import { encodeValue } from '../../shared/values/encode';
import type { Link } from './link';

/**
 * One partition's view of the job. Engine code is written for a single partition, and every partition runs it:
 * all of them make the same calls in the same order, and each call waits for the rest.
 */
export interface Partition {
  readonly number: number;
  /** How many partitions the job has. */
  readonly count: number;
  /**
   * Sends `outgoing(p)` to each partition p, and returns what each sent here, in partition order. Data for a
   * partition in the same process is handed over as it is, so the sender must not change it afterwards.
   */
  swap<T>(outgoing: (to: number) => T): Promise<T[]>;
  /**
   * `swap` for the hot path, in which typed arrays are only borrowed. The sender may reuse its own once the call has
   * resolved, and those it receives are good until its next call here. A partition's parcel to itself is not copied.
   */
  lend<T>(outgoing: (to: number) => T): Promise<T[]>;
  /** Returns every partition's value, in partition order. */
  share<T>(value: T): Promise<T[]>;
}

const FREE_AFTER_BYTES = 2 * 2 ** 20;

interface Call {
  outgoing: unknown[];
  /** The same value goes to all, so it crosses each link once. */
  shared: boolean;
  resolve(incoming: unknown[]): void;
  reject(error: unknown): void;
}

/** `rows[i][j]` goes from the sender's i-th partition to the receiver's j-th. */
type Parcel = [label: string, rows: unknown[][]];

export function divergence(): JobError {
  return new JobError(
    'the job function built different operators on different workers or runs. It must be deterministic: ' +
      'Math.random(), the time and local files may not steer it',
  );
}

/** Moves data between partitions: by reference within this process, and as one parcel for each peer. */
export class Exchange {
  /** The partitions that this task holds. */
  readonly partitions: readonly Partition[];
  /** Names what the task is doing. A parcel with another label shows that the workers have drifted apart. */
  label = '';
  /** Time spent encoding, sending and decoding, without the waiting. */
  busyMs = 0;
  private readonly held: number[][] = [];
  private movedWhenFreed = 0;
  private calls = new Map<number, Call>();

  constructor(
    holders: readonly number[],
    private readonly self: number,
    private readonly links: ReadonlyMap<number, Link>,
  ) {
    holders.forEach((member, partition) => (this.held[member] ??= []).push(partition));
    const enter = <T>(number: number, outgoing: T[], shared: boolean): Promise<T[]> =>
      new Promise((resolve, reject) => this.enter(number, { outgoing, shared, resolve, reject } as Call));
    this.partitions = this.held[self].map((number) => ({
      number,
      count: holders.length,
      swap: (outgoing) => enter(number, Array.from(holders.keys(), outgoing), false),
      lend: (outgoing) => {
        const isNeighbour = (to: number): boolean => to !== number && holders[to] === self;
        const parcels = holders.map((_, to) => (isNeighbour(to) ? copyValue(outgoing(to)) : outgoing(to)));
        return enter(number, parcels, false);
      },
      share: (value) => enter(number, [value], true),
    }));
  }

  get bytesSent(): number {
    let bytes = 0;
    for (const link of this.links.values()) bytes += link.bytesSent;
    return bytes;
  }

  private enter(partition: number, call: Call): void {
    this.calls.set(partition, call);
    if (this.calls.size < this.partitions.length) return;
    const calls = this.held[this.self].map((number) => this.calls.get(number)!);
    this.calls = new Map();
    this.deliver(calls).catch((error) => calls.forEach(({ reject }) => reject(error)));
  }

  private async deliver(calls: Call[]): Promise<void> {
    const loopBefore = performance.eventLoopUtilization();
    const { shared } = calls[0];
    const incoming = calls.map((): unknown[] => []);
    const rowsFor = (member: number): unknown[][] =>
      calls.map(({ outgoing }) => (shared ? outgoing : this.held[member].map((to) => outgoing[to])));
    const take = (member: number, rows: unknown[][]): void =>
      this.held[member].forEach((from, i) =>
        incoming.forEach((list, j) => (list[from] = rows[i][shared ? 0 : j])),
      );

    take(this.self, rowsFor(this.self));
    await Promise.all(
      Array.from(this.links, async ([member, link]) => {
        const sent = link.send(encodeValue([this.label, rowsFor(member)] satisfies Parcel));
        const [, parcel] = await Promise.all([sent, link.receive()]);
        const [label, rows] = decodeValue<Parcel>(parcel);
        if (label !== this.label) throw divergence();
        take(member, rows);
      }),
    );
    this.freeBuffers();
    this.busyMs += performance.eventLoopUtilization(loopBefore).active;
    calls.forEach(({ resolve }, i) => resolve(incoming[i]));
  }

  /**
   * Each byte that moves leaves several bytes of dead buffers, which lie outside the heap. V8 would answer those
   * with full collections; a young one, asked for in time, costs far less.
   */
  private freeBuffers(): void {
    let moved = 0;
    for (const link of this.links.values()) moved += link.bytesSent + link.bytesReceived;
    if (moved - this.movedWhenFreed < FREE_AFTER_BYTES) return;
    this.movedWhenFreed = moved;
    globalThis.gc?.({ type: 'minor' });
  }
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
