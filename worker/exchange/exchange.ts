import { JobError } from '../../shared/errors';
import { copyValue } from '../../shared/values/copy';
import { decodeValue } from '../../shared/values/decode';
import { byteLength, encodeValue } from '../../shared/values/encode';
import { budget } from '../storage/budget';
import { freeDeadBuffers } from '../storage/dead-buffers';
import type { Layout } from './layout';
import type { Outboxes, Packed } from './outboxes';
import type { FarParcels } from './relay';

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
   * partition on the same thread is handed over as it is, so the sender must not change it afterwards.
   */
  swap<T>(outgoing: (to: number) => T): Promise<T[]>;
  /**
   * `swap` for the hot path. In a flat parcel (a typed array, or an array of typed arrays and primitives) the typed
   * arrays are only borrowed: the sender may reuse its own once the call has resolved, and those it receives are good
   * until its next call here. Other parcels, and a partition's own to itself, are treated as by `swap`.
   */
  lend<T>(outgoing: (to: number) => T): Promise<T[]>;
  /** Returns every partition's value, in partition order. */
  share<T>(value: T): Promise<T[]>;
}

/** How a thread reaches the others. */
export interface Carriers {
  /** To the threads of its own job process, if there are more. */
  outboxes?: Outboxes;
  /** To other workers. The parcels' memory goes with them. */
  relay(parcels: FarParcels): Promise<FarParcels>;
}

/** With `share` the same value goes to all, so it is encoded once and crosses each link once. */
type Manner = 'swap' | 'lend' | 'share';

interface Call {
  outgoing: unknown[];
  manner: Manner;
  resolve(incoming: unknown[]): void;
  reject(error: unknown): void;
}

/** `rows[i][j]` goes from the sender's i-th partition to the receiver's j-th. */
type Rows = unknown[][];
type RowsFor = (receivers: readonly number[]) => Rows;
type Parcel = [label: string, rows: Rows];

/** Most parcels of a superstep with few active vertices are all `undefined`. They travel as no bytes at all. */
const BLANK: Packed = { pieces: [], lent: true };
const isBlank = (row: unknown[]): boolean => row.every((parcel) => parcel === undefined);

function divergence(): JobError {
  return new JobError(
    'the job function built different operators on different workers, threads or runs. It must be deterministic: ' +
      'Math.random(), the time and local files may not steer it',
  );
}

/** Moves data between partitions: by reference on this thread, and as one parcel for each other thread. */
export class Exchange {
  /** The partitions that this thread holds. */
  readonly partitions: readonly Partition[];
  /** Names what the thread is doing. A parcel with another label shows that the threads have drifted apart. */
  label = '';
  /** Time spent encoding, copying and decoding. */
  busyMs = 0;
  /** Time spent waiting for other threads and workers. */
  waitingMs = 0;
  /** To other workers. */
  bytesSent = 0;
  private readonly held: readonly number[];
  private calls: Call[] = [];
  private entered = 0;

  constructor(
    private readonly layout: Layout,
    private readonly member: number,
    private readonly thread: number,
    private readonly carriers: Carriers,
  ) {
    const held = (this.held = layout[member][thread]);
    const all = layout.flat(2).map((_, number) => number);
    this.partitions = held.map((number, position) => {
      const enter = <T>(manner: Manner, outgoing: T[]): Promise<T[]> =>
        new Promise((resolve, reject) => this.enter(position, { outgoing, manner, resolve, reject } as Call));
      const isNeighbour = all.map((to) => to !== number && held.includes(to));
      return {
        number,
        count: all.length,
        swap: (outgoing) =>
          enter(
            'swap',
            all.map((to) => outgoing(to)),
          ),
        lend: (outgoing) =>
          enter(
            'lend',
            all.map((to) => (isNeighbour[to] ? copiedIfFlat(outgoing(to)) : outgoing(to))),
          ),
        share: (value) => enter('share', [value]),
      };
    });
  }

  private enter(position: number, call: Call): void {
    const { calls } = this;
    calls[position] = call;
    if (++this.entered < this.held.length) return;
    this.calls = [];
    this.entered = 0;
    this.deliver(calls).catch((error) => calls.forEach(({ reject }) => reject(error)));
  }

  private async deliver(calls: Call[]): Promise<void> {
    budget.look();
    const startedAtMs = performance.now();
    const waitedBeforeMs = this.waitingMs;
    const { manner } = calls[0];
    const incoming = calls.map((): unknown[] => []);
    const rowsFor: RowsFor = (receivers) =>
      calls.map(({ outgoing }) => (manner === 'share' ? outgoing : receivers.map((to) => outgoing[to])));
    const take = (senders: readonly number[], rows: Rows): void =>
      senders.forEach((from, i) =>
        incoming.forEach((list, j) => (list[from] = rows[i]?.[manner === 'share' ? 0 : j])),
      );
    const open = (member: number, parcels: Uint8Array[]): void =>
      parcels.forEach((parcel, thread) => take(this.layout[member][thread], this.unpack(parcel)));

    take(this.held, rowsFor(this.held));
    const far = this.layout.length > 1 && this.sendFar(rowsFor, manner);
    if (this.carriers.outboxes) open(this.member, this.swapNear(this.carriers.outboxes, rowsFor, manner));
    if (far) (await this.receiveFar(far)).forEach((parcels, member) => open(member, parcels));
    this.busyMs += performance.now() - startedAtMs - (this.waitingMs - waitedBeforeMs);
    calls.forEach(({ resolve }, i) => resolve(incoming[i]));
  }

  private swapNear(outboxes: Outboxes, rowsFor: RowsFor, manner: Manner): Uint8Array[] {
    const pack = (thread: number): Packed => {
      const rows = rowsFor(this.layout[this.member][thread]);
      if (manner === 'lend' && rows.every(isBlank)) return BLANK;
      const lent = manner === 'lend' && rows.every((row) => row.every(isFlat));
      return { pieces: encodeValue([this.label, rows] satisfies Parcel, false), lent };
    };
    const forAll = manner === 'share' && pack(this.thread);
    const { waitedMs } = outboxes;
    const parcels = outboxes.swap((thread) => forAll || pack(thread));
    this.waitingMs += outboxes.waitedMs - waitedMs;
    return parcels;
  }

  private sendFar(rowsFor: RowsFor, manner: Manner): Promise<FarParcels> {
    const pack = (receivers: readonly number[]): Uint8Array =>
      joined(encodeValue([this.label, rowsFor(receivers)] satisfies Parcel));
    const forAll = manner === 'share' && [pack([])];
    const parcels = this.layout.map((threads, member) =>
      member === this.member ? [] : forAll || threads.map(pack),
    );
    this.bytesSent += byteLength(parcels.flat());
    return this.carriers.relay(parcels);
  }

  private async receiveFar(coming: Promise<FarParcels>): Promise<FarParcels> {
    const startedAtMs = performance.now();
    const parcels = await coming;
    this.waitingMs += performance.now() - startedAtMs;
    freeDeadBuffers(byteLength(parcels.flat()));
    return parcels;
  }

  private unpack({ buffer, byteOffset, length }: Uint8Array): Rows {
    if (length === 0) return [];
    const [label, rows] = decodeValue<Parcel>(Buffer.from(buffer, byteOffset, length));
    if (label !== this.label) throw divergence();
    return rows;
  }
}

function isFlat(parcel: unknown): boolean {
  const isBare = (value: unknown): boolean =>
    typeof value !== 'object' || !value || ArrayBuffer.isView(value);
  return Array.isArray(parcel) ? parcel.every(isBare) : isBare(parcel);
}

function copiedIfFlat<T>(parcel: T): T {
  return isFlat(parcel) ? copyValue(parcel) : parcel;
}

/** In memory of its own, unlike what `Buffer.concat` gives. */
function joined(pieces: Uint8Array[]): Uint8Array {
  const whole = Buffer.allocUnsafeSlow(byteLength(pieces));
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
