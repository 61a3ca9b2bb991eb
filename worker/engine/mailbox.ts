import { boxed, gather, scatter, type Column } from '../../shared/values/column';
import { copyValue } from '../../shared/values/copy';
import type { Partition } from '../exchange/exchange';
import { postKernel, type Merge, type PostFrame, type PostKernel } from './kernels/post';
import { specialize } from './kernels/specialize';
import { VALUE_TOOLS } from './kernels/value-tools';
import type { Topology } from '../storage/edges';
import { IndexSet, pick } from '../storage/index-set';
import { packPlaces, unpackPlaces } from './partition/places';
import { blame, onVertex } from './blame';
import { MessageLog } from './message-log';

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
  messages: Column;
}

/**
 * At most one merged message for each slot. A partition's own vertices are its first slots, so their messages
 * never move: the place where they are combined is the place where they are read.
 */
export class Mailbox implements PostFrame {
  readonly ids: Column;
  readonly waiting: IndexSet;
  readonly mergeMsg: Merge;
  readonly kernel: PostKernel;
  readonly log?: MessageLog;
  messages: Column;
  superstep?: number;

  constructor(
    private readonly partition: Partition,
    private readonly topology: Topology,
    private readonly combining: Combining,
  ) {
    const { key, merge, observed } = combining;
    this.ids = topology.ids;
    this.waiting = new IndexSet(this.ids.length);
    this.messages = new Float64Array(this.ids.length);
    this.mergeMsg = merge ?? (append as Merge);
    this.kernel = specialize(postKernel, observed + key, { listing: !merge, observed }, VALUE_TOOLS);
    if (!merge)
      this.log = new MessageLog(this.ids.length, (vertices, messages) =>
        this.deliver({ vertices, messages }),
      );
  }

  /** Sends the mirrors' messages to their owners, who merge them after their own, in partition order. */
  async exchange(): Promise<void> {
    this.log?.flush();
    const { partition, waiting } = this;
    const { routes, slots } = this.topology;
    const batches = await partition.swap((owner) => {
      if (owner === partition.number) return undefined;
      const first = slots.starts[owner];
      const mirrors = waiting.list(first, first + slots.counts[owner]);
      if (mirrors.length === 0) return undefined;
      const batch = [
        packPlaces(mirrors, first, slots.counts[owner]),
        gather(this.messages, mirrors),
      ] as const;
      waiting.deleteAll(mirrors);
      this.release(mirrors);
      return batch;
    });
    batches.forEach((batch, from) => {
      if (batch)
        this.deliver({
          vertices: pick(routes[from].vertices, unpackPlaces(batch[0], 0)),
          messages: batch[1],
        });
    });
  }

  deliver({ vertices, messages }: Letters): void {
    this.kernel.postAll(this, vertices, messages);
  }

  /** The waiting messages, once they have been exchanged. */
  letters(): Letters {
    const vertices = this.waiting.list().slice();
    return { vertices, messages: gather(this.messages, vertices) };
  }

  restore({ vertices, messages }: Letters): void {
    this.waiting.addAll(vertices);
    this.messages = scatter(this.messages, vertices, messages);
  }

  /** Gives the vertices that have no message a copy of this one. */
  fill(vertices: Uint32Array, message: unknown): void {
    const { waiting } = this;
    if (typeof message === 'number' && !Array.isArray(this.messages)) {
      // The slots between them are filled too, which harms nothing: only a waiting message is ever merged.
      fillOutside(this.messages, waiting.words, (vertices.at(-1) ?? -1) + 1, message);
    } else {
      const messages = (this.messages = boxed(this.messages));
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
    if (Array.isArray(this.messages)) this.messages = new Float64Array(this.ids.length);
  }

  box(): void {
    this.messages = boxed(this.messages);
  }

  blameMerge(error: unknown, slot: number): Error {
    return blame(error, this.combining.name, onVertex(this.ids[slot], this.superstep));
  }

  private release(slots: Uint32Array): void {
    const { messages } = this;
    if (Array.isArray(messages)) for (let i = 0; i < slots.length; i++) messages[slots[i]] = undefined;
  }
}

/** Stores `number` at the places below `end` whose bit is not set. */
function fillOutside(numbers: Float64Array, words: Int32Array, end: number, number: number): void {
  for (let first = 0; first < end; first += 32) {
    const bits = words[first >>> 5];
    if (bits === -1) continue;
    const last = Math.min(first + 32, end);
    for (let place = first; place < last; place++) if ((bits & (1 << place)) === 0) numbers[place] = number;
  }
}

function append(list: unknown[], more: unknown[]): unknown[] {
  for (let i = 0; i < more.length; i++) list.push(more[i]);
  return list;
}
