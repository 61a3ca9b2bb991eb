import { columnLike, resized, scatter, withValue, type Column } from '../../shared/values/column';
import { IndexSet } from '../storage/index-set';

/** Bounds the log's memory, at 20 bytes a message while it is sorted. */
const LARGEST_LOG = 1 << 22;

/**
 * Makes a list of messages for each slot. Adding each to its list would miss the cache three times and grow the
 * list again and again, so they are logged as they come and then sorted.
 */
export class MessageLog {
  private slots = new Uint32Array(64);
  private messages: Column = new Float64Array(64);
  private length = 0;
  private readonly receivers: IndexSet;
  /** By slot, and 0 between sorts. */
  private readonly counts: Uint32Array;

  constructor(
    slotCount: number,
    private readonly deliver: (slots: Uint32Array, lists: unknown[][]) => void,
  ) {
    this.receivers = new IndexSet(slotCount);
    this.counts = new Uint32Array(slotCount);
  }

  add(slot: number, message: unknown): void {
    if (this.length === this.slots.length) this.makeRoom();
    if (this.counts[slot]++ === 0) this.receivers.add(slot);
    this.slots[this.length] = slot;
    this.messages = withValue(this.messages, this.length++, message);
  }

  /** Delivers the lists, each in the order of sending. */
  flush(): void {
    const { counts, length } = this;
    const receivers = this.receivers.list();
    const positions = this.slots.subarray(0, length);
    startLists(counts, receivers);
    takePositions(counts, positions);
    const sorted = scatter(columnLike(this.messages, length), positions, this.messages);
    const lists = cutLists(sorted, counts, receivers);
    if (Array.isArray(this.messages)) this.messages.fill(undefined, 0, length);
    this.length = 0;
    this.receivers.clear();
    this.deliver(receivers, lists);
  }

  private makeRoom(): void {
    if (this.length >= LARGEST_LOG) return this.flush();
    const slots = new Uint32Array(this.length * 4);
    slots.set(this.slots);
    this.slots = slots;
    this.messages = resized(this.messages, slots.length);
  }
}

/** Turns each receiver's count into the start of its list. */
function startLists(counts: Uint32Array, receivers: Uint32Array): void {
  for (let i = 0, start = 0; i < receivers.length; i++) {
    const count = counts[receivers[i]];
    counts[receivers[i]] = start;
    start += count;
  }
}

/** Overwrites each slot with the next position in its list, which leaves `next` with the lists' ends. */
function takePositions(next: Uint32Array, slots: Uint32Array): void {
  for (let i = 0; i < slots.length; i++) slots[i] = next[slots[i]]++;
}

/** Sets the ends back to 0. */
function cutLists(sorted: Column, ends: Uint32Array, receivers: Uint32Array): unknown[][] {
  const lists: unknown[][] = [];
  for (let i = 0, start = 0; i < receivers.length; i++) {
    const end = ends[receivers[i]];
    lists.push(Array.isArray(sorted) ? sorted.slice(start, end) : numbersIn(sorted, start, end));
    ends[receivers[i]] = 0;
    start = end;
  }
  return lists;
}

function numbersIn(numbers: Float64Array, start: number, end: number): number[] {
  const list = new Array<number>(end - start);
  for (let i = start; i < end; i++) list[i - start] = numbers[i];
  return list;
}
