/*
 * The one form in which edges are kept. The same bytes are scanned in memory, read from disk when memory is short,
 * and written to a checkpoint.
 *
 * A row is one vertex's edges in one partition, and a block holds whole rows. It is little-endian 32-bit words:
 *
 *   version, row count, edge count, 0
 *   each row's slot, rising
 *   where each row's edges end, counted from the block's first edge
 *   each edge's neighbor: the slot at its other end, rising within a row
 */
import { ClusterError } from '../../shared/errors';
import type { SpillableValues } from './spillable-values';
import { bytesOf, Spillable, wordsIn } from './spillable';

export const BLOCK_VERSION = 1;
const HEADER_WORDS = 4;

/** A block ends before the row that would take it past this many edges, so it fits the processor's cache. */
export const BLOCK_EDGES = 1 << 15;

/** Some rows, none of them empty. Row `i` is at the slot `rows[i]`, and has the edges `ends[i - 1]..ends[i]`. */
export interface EdgeRows {
  readonly rows: Uint32Array;
  readonly ends: Uint32Array;
  readonly neighbors: Uint32Array;
}

/** It may lie on disk, so a loop should take its arrays once, and should not keep them. */
export class EdgeBlock extends Spillable<EdgeRows> implements EdgeRows {
  readonly edgeCount: number;

  /** Reads the bytes in place, unless they are not aligned. */
  constructor(stored: Uint8Array) {
    const bytes = stored.byteOffset % 4 === 0 ? stored : new Uint8Array(stored);
    super(bytes, rowsIn);
    this.edgeCount = rowsIn(bytes).neighbors.length;
  }

  get rows(): Uint32Array {
    return this.get().rows;
  }

  get ends(): Uint32Array {
    return this.get().ends;
  }

  get neighbors(): Uint32Array {
    return this.get().neighbors;
  }

  /** Those of the edges `first..end`, without reading the others. */
  someNeighbors(first: number, end: number): Uint32Array {
    const start = this.byteLength - 4 * this.edgeCount;
    return wordsIn(this.bytes(start + 4 * first, start + 4 * end));
  }
}

/** Some or all of one block's edges, in the block's order. */
export interface SelectedEdges {
  rows: EdgeRows;
  /** The whole block's. */
  attrs: SpillableValues | undefined;
  /** Each selected edge's number in the block. Absent when all are selected. */
  numbers?: Uint32Array;
}

/** After `fill`, the block never changes. */
function makeBlock(rowCount: number, edgeCount: number, fill: (block: EdgeRows) => void): EdgeBlock {
  const words = new Uint32Array(HEADER_WORDS + 2 * rowCount + edgeCount);
  words.set([BLOCK_VERSION, rowCount, edgeCount]);
  fill(rowsIn(bytesOf(words)));
  return new EdgeBlock(bytesOf(words));
}

function rowsIn(bytes: Uint8Array): EdgeRows {
  const words = wordsIn(bytes);
  const [version, rowCount, edgeCount] = words;
  if (version !== BLOCK_VERSION) {
    throw new ClusterError(
      `edges were stored in format ${version}, which this release cannot read: upgrade it`,
    );
  }
  const firstEnd = HEADER_WORDS + rowCount;
  const firstNeighbor = firstEnd + rowCount;
  if (bytes.length !== 4 * (firstNeighbor + edgeCount))
    throw new ClusterError('a block of edges is not as long as its header says');
  return {
    rows: words.subarray(HEADER_WORDS, firstEnd),
    ends: words.subarray(firstEnd, firstNeighbor),
    neighbors: words.subarray(firstNeighbor),
  };
}

export function countEdges(blocks: readonly EdgeBlock[]): number {
  return blocks.reduce((count, { edgeCount }) => count + edgeCount, 0);
}

/** The most edges that one of the blocks has. */
export function longestBlock(blocks: readonly EdgeBlock[]): number {
  return blocks.reduce((most, { edgeCount }) => Math.max(most, edgeCount), 0);
}

/** Where row `i` starts. */
export function startOf({ ends }: EdgeRows, i: number): number {
  return i === 0 ? 0 : ends[i - 1];
}

/** Blocks for a matrix in which the slot `firstSlot + s` has the edges `offsets[s]..offsets[s + 1]`. */
export function cutIntoBlocks(offsets: Uint32Array, neighbors: Uint32Array, firstSlot = 0): EdgeBlock[] {
  const blocks: EdgeBlock[] = [];
  const slots = offsets.length - 1;
  for (let first = 0, end = 0; first < slots && offsets[first] < neighbors.length; first = end) {
    let rowCount = 0;
    for (; end < slots && (rowCount === 0 || offsets[end + 1] - offsets[first] <= BLOCK_EDGES); end++)
      if (offsets[end + 1] > offsets[end]) rowCount++;
    const fill = (block: EdgeRows): void => {
      for (let slot = first, i = 0; slot < end; slot++) {
        if (offsets[slot + 1] === offsets[slot]) continue;
        block.rows[i] = firstSlot + slot;
        block.ends[i++] = offsets[slot + 1] - offsets[first];
      }
      block.neighbors.set(neighbors.subarray(offsets[first], offsets[end]));
    };
    blocks.push(makeBlock(rowCount, offsets[end] - offsets[first], fill));
  }
  return blocks;
}

/** A block of the edges `kept`, which rise. */
export function subBlock(block: EdgeRows, kept: Uint32Array): EdgeBlock {
  const rows = new Uint32Array(block.rows.length);
  const ends = new Uint32Array(block.rows.length);
  let rowCount = 0;
  for (let i = 0, count = 0; count < kept.length; i++) {
    if (kept[count] >= block.ends[i]) continue;
    while (count < kept.length && kept[count] < block.ends[i]) count++;
    rows[rowCount] = block.rows[i];
    ends[rowCount++] = count;
  }
  return makeBlock(rowCount, kept.length, (result) => {
    result.rows.set(rows.subarray(0, rowCount));
    result.ends.set(ends.subarray(0, rowCount));
    for (let i = 0; i < kept.length; i++) result.neighbors[i] = block.neighbors[kept[i]];
  });
}
