/*
 * The one form in which edges are kept. The same bytes are scanned in memory and written to a checkpoint.
 *
 * A row is one vertex's edges in one partition, and a block holds whole rows. It is little-endian 32-bit words:
 *
 *   version, row count, edge count, 0
 *   each row's slot, rising
 *   where each row's edges end, counted from the block's first edge
 *   each edge's neighbor: the slot at its other end, rising within a row
 */
import { ClusterError } from '../../shared/errors';
import type { Values } from './values';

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

export interface EdgeBlock extends EdgeRows {
  /** The whole block; the other fields are views of it. */
  readonly bytes: Uint8Array;
}

/** Some or all of one block's edges, in the block's order. */
export interface SelectedEdges {
  rows: EdgeRows;
  /** The whole block's. */
  attrs: Values | undefined;
  /** Each selected edge's number in the block. Absent when all are selected. */
  numbers?: Uint32Array;
}

/** A block for its maker to fill. After that it never changes. */
export function allocateBlock(rowCount: number, edgeCount: number): EdgeBlock {
  const words = new Uint32Array(HEADER_WORDS + 2 * rowCount + edgeCount);
  words.set([BLOCK_VERSION, rowCount, edgeCount]);
  return openBlock(new Uint8Array(words.buffer));
}

/** Reads a block in place, unless its bytes are not aligned. */
export function openBlock(stored: Uint8Array): EdgeBlock {
  const bytes = stored.byteOffset % 4 === 0 ? stored : new Uint8Array(stored);
  const words = new Uint32Array(bytes.buffer, bytes.byteOffset, Math.floor(bytes.length / 4));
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
    bytes,
    rows: words.subarray(HEADER_WORDS, firstEnd),
    ends: words.subarray(firstEnd, firstNeighbor),
    neighbors: words.subarray(firstNeighbor),
  };
}

export function countEdges(blocks: readonly EdgeRows[]): number {
  return blocks.reduce((count, { neighbors }) => count + neighbors.length, 0);
}

/** The most edges that one of the blocks has. */
export function longestBlock(blocks: readonly EdgeRows[]): number {
  return blocks.reduce((most, { neighbors }) => Math.max(most, neighbors.length), 0);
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
    const block = allocateBlock(rowCount, offsets[end] - offsets[first]);
    for (let slot = first, i = 0; slot < end; slot++) {
      if (offsets[slot + 1] === offsets[slot]) continue;
      block.rows[i] = firstSlot + slot;
      block.ends[i++] = offsets[slot + 1] - offsets[first];
    }
    block.neighbors.set(neighbors.subarray(offsets[first], offsets[end]));
    blocks.push(block);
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
  const result = allocateBlock(rowCount, kept.length);
  result.rows.set(rows.subarray(0, rowCount));
  result.ends.set(ends.subarray(0, rowCount));
  for (let i = 0; i < kept.length; i++) result.neighbors[i] = block.neighbors[kept[i]];
  return result;
}
