/*
 * Parcels between the threads of one job process.
 *
 * A thread lays its parcels end to end and shows them in its outbox, a window's worth in each round. It has two
 * outboxes and uses them in turn, so one barrier is enough for a round: nobody writes to an outbox again before
 * everybody has come to the round after.
 */

import { ThreadBarrier } from './thread-barrier';

/** Only the part that is used takes memory. */
const OUTBOX_BYTES = 32 * 2 ** 20;
/** Parcels that are copied out anyway go through a window that stays in the processor's cache. */
const COPYING_WINDOW_BYTES = 2 ** 19;

export interface Packed {
  /** As `encodeValue` gives them. */
  pieces: readonly Uint8Array[];
  /** The receiver needs it only until its next call, and so may read it in the outbox. */
  lent: boolean;
}

export interface OutboxMemory {
  barrier: SharedArrayBuffer;
  /** Two for each thread. */
  outboxes: SharedArrayBuffer[];
}

/** An outbox starts with a table: these two numbers, and then an entry for the parcel to each thread. */
const LENGTH = 0;
const WINDOW = 1;
const START = 0;
const END = 1;
const LENT = 2;
const entryOf = (thread: number): number => 2 + 3 * thread;
const tableBytes = (threads: number): number => 8 * entryOf(threads);

interface Outbox {
  table: Float64Array;
  bytes: Buffer;
}

/** Bytes, and where they start among all that a thread sends. */
type Placed = [bytes: Uint8Array, at: number];

export function outboxMemory(threads: number, outboxBytes = OUTBOX_BYTES): OutboxMemory {
  const bytes = tableBytes(threads) + outboxBytes;
  return {
    barrier: new SharedArrayBuffer(ThreadBarrier.BYTES),
    outboxes: Array.from({ length: 2 * threads }, () => new SharedArrayBuffer(bytes)),
  };
}

/** One thread's use of the outboxes. */
export class Outboxes {
  private readonly barrier: ThreadBarrier;
  /** In turn the even and the odd rounds' outbox of each thread. */
  private readonly sides: Outbox[][];
  /** Starting with the next thread, so that not all send to the same one first. */
  private readonly others: number[];
  private side = 0;

  constructor(
    memory: OutboxMemory,
    private readonly self: number,
  ) {
    const threads = memory.outboxes.length / 2;
    const outboxes = memory.outboxes.map((bytes) => ({
      table: new Float64Array(bytes, 0, tableBytes(threads) / 8),
      bytes: Buffer.from(bytes, tableBytes(threads)),
    }));
    this.sides = [outboxes.slice(0, threads), outboxes.slice(threads)];
    this.barrier = new ThreadBarrier(memory.barrier, threads);
    this.others = Array.from({ length: threads - 1 }, (_, i) => (self + 1 + i) % threads);
  }

  get waitedMs(): number {
    return this.barrier.waitedMs;
  }

  /**
   * Sends each other thread its parcel, and returns theirs, by thread. Threads that are given the very same parcel
   * read one copy of it.
   */
  swap(parcelFor: (thread: number) => Packed): Buffer[] {
    const first = this.sides[this.side];
    const pieces = this.layOut(parcelFor, first[this.self]);
    const windowBytes = first[this.self].table[WINDOW];
    let outboxes = this.show(pieces, 0, windowBytes);

    let rounds = 1;
    for (const { table } of first) rounds = Math.max(rounds, Math.ceil(table[LENGTH] / table[WINDOW]));
    const entry = entryOf(this.self);
    const parcels: Buffer[] = [];
    // The tables may be overwritten after the second round.
    const copies: { from: number; start: number; stride: number }[] = [];
    for (const from of this.others) {
      const { table, bytes } = first[from];
      const start = table[entry + START];
      const end = table[entry + END];
      const inPlace = rounds === 1 && table[entry + LENT] === 1;
      parcels[from] = inPlace ? bytes.subarray(start, end) : Buffer.allocUnsafe(end - start);
      if (!inPlace) copies.push({ from, start, stride: table[WINDOW] });
    }
    for (let round = 0; round < rounds; round++) {
      if (round > 0) outboxes = this.show(pieces, round, windowBytes);
      for (const { from, start, stride } of copies)
        copyOverlap([outboxes[from].bytes.subarray(0, stride), round * stride], [parcels[from], start]);
    }
    return parcels;
  }

  /** Fills in the table, and returns the pieces with their positions. */
  private layOut(parcelFor: (thread: number) => Packed, { table, bytes }: Outbox): Placed[] {
    const placed: Placed[] = [];
    let previous: Packed | undefined;
    let lends = false;
    let start = 0;
    let end = 0;
    for (const to of this.others) {
      const parcel = parcelFor(to);
      if (parcel !== previous) {
        // Typed arrays can be read in place only if their parcel is aligned.
        start = end = 8 * Math.ceil(end / 8);
        for (const piece of parcel.pieces) {
          placed.push([piece, end]);
          end += piece.length;
        }
      }
      previous = parcel;
      lends ||= parcel.lent;
      table[entryOf(to) + START] = start;
      table[entryOf(to) + END] = end;
      table[entryOf(to) + LENT] = Number(parcel.lent);
    }
    table[LENGTH] = end;
    table[WINDOW] =
      lends && end <= bytes.length ? bytes.length : Math.min(bytes.length, COPYING_WINDOW_BYTES);
    return placed;
  }

  /** Returns the outboxes, once each shows its thread's window for the round. */
  private show(pieces: Placed[], round: number, windowBytes: number): Outbox[] {
    const outboxes = this.sides[this.side];
    const window: Placed = [outboxes[this.self].bytes.subarray(0, windowBytes), round * windowBytes];
    for (const piece of pieces) copyOverlap(piece, window);
    this.side ^= 1;
    this.barrier.pass();
    return outboxes;
  }
}

function copyOverlap([source, sourceAt]: Placed, [target, targetAt]: Placed): void {
  const start = Math.max(sourceAt, targetAt);
  const end = Math.min(sourceAt + source.length, targetAt + target.length);
  if (end <= start) return;
  const isWhole = end - start === source.length;
  target.set(isWhole ? source : source.subarray(start - sourceAt, end - sourceAt), start - targetAt);
}
