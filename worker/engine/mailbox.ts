import { boxed, type Column } from '../../shared/values/column';
import { copyValue } from '../../shared/values/copy';
import { effectsOf } from '../compiler/effects';
import type { Partition } from '../exchange/exchange';
import type { Topology } from '../storage/edges';
import { IndexSet } from '../storage/index-set';
import {
  columnsOf,
  gatherValues,
  packed,
  readerOf,
  sameShape,
  scatterValues,
  unpacked,
  valuesFor,
  type Unboxed,
  type Values,
} from '../storage/values';
import { blame, onVertex } from './blame';
import { postKernel, type Merge, type PostFrame, type PostKernel } from './kernels/post';
import { callbackKey, specialize } from './kernels/specialize';
import { VALUE_TOOLS } from './kernels/value-tools';
import { MessageLog } from './message-log';
import { BatchMaker, valuesIn, type Batch } from './partition/batches';
import { packPositions, unpackPositions, type Positions } from './partition/positions';

/** How an operator combines the messages for one vertex. */
export interface Combining {
  /** Names the callbacks, for their kernels. */
  key: string;
  /** The callback's name, for errors. */
  name: string;
  /** Without it, messages are listed. */
  merge?: Merge;
  /** The run is traced or checked, so `merge` is told the vertex. */
  observed: boolean;
}

export interface Letters {
  vertices: Uint32Array;
  messages: Values;
}

/** Where a mailbox keeps what compiled loops must reach too. `numbers` has room for the spare slot. */
export interface MailboxMemory {
  waiting: IndexSet;
  numbers: Float64Array;
}

/** Merges as many of the letters as it can, from the first on, and returns how many that was. */
export type FastDelivery = (letters: Letters) => number;

/**
 * At most one merged message for each slot. A partition's own vertices are its first slots, so their messages
 * never move: they are read where they were combined.
 */
export class Mailbox implements PostFrame {
  readonly ids: Column;
  readonly waiting: IndexSet;
  readonly mergeMsg: Merge;
  readonly sharesCaptured: boolean;
  readonly kernel: PostKernel;
  readonly log?: MessageLog;
  /** By partition. Between two exchanges of messages, others may use them. */
  readonly batchMakers: BatchMaker[];
  /** One past the partition's slots, for the message that a row is gathering. */
  readonly spareSlot: number;
  /** By slot. Only those in `waiting` mean anything. */
  messages: Values;
  superstep?: number;
  private readonly numbers: Float64Array;
  private readonly room: Uint32Array;

  constructor(
    private readonly partition: Partition,
    private readonly topology: Topology,
    private readonly combining: Combining,
    memory?: MailboxMemory,
  ) {
    const { key, merge, observed } = combining;
    this.ids = topology.ids;
    this.spareSlot = this.ids.length;
    this.waiting = memory?.waiting ?? new IndexSet(this.ids.length);
    this.messages = this.numbers = memory?.numbers ?? new Float64Array(this.spareSlot + 1);
    this.mergeMsg = merge ?? (append as Merge);
    this.sharesCaptured = merge !== undefined && effectsOf(merge).mayShareCaptured;
    const settings = { listing: !merge, observed };
    this.kernel = specialize(postKernel, callbackKey(!merge, observed, key), settings, VALUE_TOOLS);
    this.batchMakers = topology.routes.map(() => new BatchMaker());
    this.room = new Uint32Array(Math.max(...topology.routes.map(({ vertices }) => vertices.length)));
    if (!merge)
      this.log = new MessageLog(this.ids.length, (vertices, messages) =>
        this.deliver({ vertices, messages }),
      );
  }

  /** The messages as JavaScript merges them. Call `unpack` first. */
  get column(): Column {
    return this.messages as Column;
  }

  unpack(): void {
    this.messages = unpacked(this.messages);
  }

  /** Sends the mirrors' messages to their owners, who merge them after their own, in partition order. */
  async exchange(deliverFast?: FastDelivery): Promise<void> {
    this.log?.flush();
    const { partition, room } = this;
    const parcels = await partition.lend((owner) =>
      owner === partition.number ? undefined : this.takeMessagesFor(owner),
    );
    parcels.forEach((parcel, from) => {
      if (!parcel) return;
      const [positions, ...batch] = parcel;
      const route = this.topology.routes[from].vertices;
      const vertices = unpackPositions(positions, 0, room);
      for (let i = 0; i < vertices.length; i++) vertices[i] = route[vertices[i]];
      const letters = { vertices, messages: valuesIn(batch) };
      this.deliver(letters, deliverFast?.(letters));
    });
  }

  private takeMessagesFor(owner: number): [Positions, ...Batch] | undefined {
    const { starts, counts } = this.topology.slots;
    const mirrors = this.waiting.list(starts[owner], starts[owner] + counts[owner]);
    if (mirrors.length === 0) return undefined;
    const batch = this.batchMakers[owner].gather(this.messages, mirrors);
    this.waiting.deleteAll(mirrors);
    this.release(mirrors);
    return [packPositions(mirrors, starts[owner], counts[owner]), ...batch];
  }

  deliver({ vertices, messages }: Letters, first = 0): void {
    if (first === vertices.length) return;
    this.unpack();
    this.kernel.postAll(this, vertices, unpacked(messages), first);
  }

  /** The waiting messages, once they have been exchanged. */
  letters(): Letters {
    const vertices = this.waiting.list().slice();
    return { vertices, messages: gatherValues(this.messages, vertices) };
  }

  restore({ vertices, messages }: Letters): void {
    if (vertices.length === 0) return;
    this.waiting.addAll(vertices);
    this.messages = scatterValues(valuesFor(readerOf(messages)(0), this.spareSlot + 1), vertices, messages);
  }

  /** Gives the vertices that have no message a copy of this one. */
  fill(vertices: Uint32Array, message: unknown): void {
    const { waiting } = this;
    const one = packed([message]);
    if (!sameShape(this.messages, one) && waiting.count() === 0)
      this.messages = valuesFor(message, this.spareSlot + 1);
    if (sameShape(this.messages, one)) {
      // The slots between them are filled too, which harms nothing: only a waiting message is ever merged.
      const end = (vertices.at(-1) ?? -1) + 1;
      const numbers = columnsOf(one as Unboxed);
      columnsOf(this.messages as Unboxed).forEach((column, field) =>
        fillOutside(column, waiting.words, end, numbers[field][0]),
      );
    } else {
      const messages = (this.messages = boxed(unpacked(this.messages)));
      for (const vertex of vertices) if (!waiting.has(vertex)) messages[vertex] = copyValue(message);
    }
  }

  /** `vertices` are those that had a message. */
  clear(vertices: Uint32Array): void {
    this.release(vertices);
    this.waiting.clear();
  }

  /** Goes back to unboxed numbers, which an initial message of another type would rule out. */
  reset(): void {
    this.messages = this.numbers;
  }

  box(): void {
    this.messages = boxed(this.column);
  }

  blameMerge(error: unknown, slot: number): Error {
    return blame(error, this.combining.name, onVertex(this.ids[slot], this.superstep));
  }

  private release(slots: Uint32Array): void {
    const { messages } = this;
    if (Array.isArray(messages)) for (let i = 0; i < slots.length; i++) messages[slots[i]] = undefined;
  }
}

/** Stores `number` at the indices below `end` whose bit is not set. */
function fillOutside(numbers: Float64Array, words: Int32Array, end: number, number: number): void {
  for (let first = 0; first < end; first += 32) {
    const bits = words[first >>> 5];
    if (bits === -1) continue;
    const last = Math.min(first + 32, end);
    if (bits === 0) numbers.fill(number, first, last);
    else
      for (let index = first; index < last; index++) if ((bits & (1 << index)) === 0) numbers[index] = number;
  }
}

function append(list: unknown[], more: unknown[]): unknown[] {
  for (let i = 0; i < more.length; i++) list.push(more[i]);
  return list;
}
