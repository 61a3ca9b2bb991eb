import { BLOCK_EDGES } from '../../storage/blocks';
import { budget, type Spiller } from '../../storage/budget';
import { IndexSet } from '../../storage/index-set';
import { columnsOf, MOST_FIELDS, withColumns, type Unboxed } from '../../storage/values';
import type { Shape } from './shape';
import { EdgeWindow } from './window';

const PAGE_BYTES = 2 ** 16;
const LARGEST_MEMORY_BYTES = 2 ** 32;
/** Room for wide records costs only addresses until it is used, but a system may count those too. */
const SPARE_BYTES = 2 ** 30;
export const MOST_AGGREGATORS = 64;

/** Where each array starts in the memory. The loops have these addresses built in. */
export interface Layout {
  // The window.
  rows: number;
  ends: number;
  neighbors: number;
  numbers: number;
  attrs: number[];
  /** What `apply` leaves besides the values: how many changed, and each aggregator's count and total. */
  changedCount: number;
  tallies: number;
  /** The two levels of the set of slots that have a message. */
  waiting: number;
  waitingGroups: number;
  // By slot.
  active: number;
  ids: number;
  outDegrees: number;
  inDegrees: number;
  values: number[];
  messages: number[];
  end: number;
}

/** Used memories are kept, because the system takes longer to supply fresh pages than a superstep takes. */
const idle: WebAssembly.Memory[] = [];
const idleMemories: Spiller = { spill: () => idle.pop()?.buffer.byteLength ?? 0 };

/**
 * The WebAssembly memory in which one partition's compiled loops work. It holds what is read by slot. Edges stay
 * outside and are copied in a block at a time, so the 4 GiB at which a memory ends do not limit their number.
 */
export class Workspace {
  readonly waiting: IndexSet;
  readonly window: EdgeWindow;
  private readonly buffer: ArrayBuffer;

  private constructor(
    readonly memory: WebAssembly.Memory,
    readonly layout: Layout,
    readonly slotCount: number,
    windowLength: number,
  ) {
    const buffer = (this.buffer = memory.buffer);
    new Uint8Array(buffer).fill(0, layout.waiting, layout.active);
    this.waiting = new IndexSet(
      slotCount,
      new Int32Array(buffer, layout.waiting, Math.ceil(slotCount / 32)),
      new Int32Array(buffer, layout.waitingGroups, Math.ceil(slotCount / 1024)),
    );
    this.window = new EdgeWindow(this, windowLength);
  }

  /** `undefined` if no memory can be had that is large enough. */
  static open(slotCount: number, longestBlock: number): Workspace | undefined {
    // Sizes are rounded up so that like graphs get one layout, and so share their machine code.
    const slots = Math.ceil((slotCount + 1) / 1024) * 1024;
    const windowLength = Math.ceil(Math.max(1, longestBlock) / BLOCK_EDGES) * BLOCK_EDGES;
    const affordable = Math.floor(SPARE_BYTES / (16 * slots + 8 * windowLength));
    const layout = [Math.min(MOST_FIELDS, Math.max(2, affordable)), 1]
      .map((fields) => layOut(slots, windowLength, fields))
      .find(({ end }) => end <= LARGEST_MEMORY_BYTES);
    const memory = layout && takeMemory(layout.end);
    return memory && new Workspace(memory, layout, slotCount, windowLength);
  }

  /** Nothing that lies in the memory may be used afterwards. */
  close(): void {
    idle.push(this.memory);
    budget.watch(idleMemories);
  }

  words(address: number, length: number): Uint32Array {
    return new Uint32Array(this.buffer, address, length);
  }

  numbers(address: number, length: number): Float64Array {
    return new Float64Array(this.buffer, address, length);
  }

  /** The memory's own columns, as values of a shape. Messages have a spare slot, as the mailbox wants. */
  columns(kind: 'values' | 'messages', { fields }: Shape): Unboxed {
    const length = this.slotCount + Number(kind === 'messages');
    const columns = this.layout[kind].slice(0, fields?.length ?? 1).map((at) => this.numbers(at, length));
    return fields ? { fields, columns, length } : columns[0];
  }

  /** The same values in the memory's own columns. They are copied unless they are there already. */
  hold(kind: 'values' | 'messages', values: Unboxed): Unboxed {
    const given = columnsOf(values);
    if (given[0].buffer === this.buffer) return values;
    const own = columnsOf(this.columns(kind, 'fields' in values ? values : {}));
    own.forEach((column, field) => column.set(given[field]));
    return withColumns(values, own);
  }
}

function layOut(slots: number, windowLength: number, fields: number): Layout {
  let end = 0;
  const take = (bytes: number): number => {
    const start = end;
    // A further cache line keeps the columns of a record from competing for one set of the cache.
    end += Math.ceil(bytes / 64) * 64 + 64;
    return start;
  };
  const columns = (length: number): number[] => Array.from({ length: fields }, () => take(8 * length));
  return {
    rows: take(4 * windowLength),
    ends: take(4 * windowLength),
    neighbors: take(4 * windowLength),
    numbers: take(4 * windowLength),
    attrs: columns(windowLength),
    changedCount: take(4),
    tallies: take(16 * MOST_AGGREGATORS),
    waiting: take(slots / 8),
    waitingGroups: take(slots / 256),
    active: take(slots),
    ids: take(8 * slots),
    outDegrees: take(4 * slots),
    inDegrees: take(4 * slots),
    values: columns(slots),
    messages: columns(slots),
    end,
  };
}

function takeMemory(bytes: number): WebAssembly.Memory | undefined {
  const reused = idle.pop();
  if (reused && reused.buffer.byteLength >= bytes) return reused;
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    // A limit on the process's addresses, or a Node without WebAssembly. JavaScript gives the same answer.
    return undefined;
  }
}
