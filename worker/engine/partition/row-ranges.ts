import { sum } from '../../exchange/exchange';
import { SpillableValues } from '../../storage/spillable-values';
import { cutIntoBlocks, type EdgeBlock } from '../../storage/blocks';
import { LIST_EDGES, type EdgeList } from '../../storage/edges';
import { firstAtLeast } from '../../storage/index-set';
import { packed } from '../../storage/values';
import { EdgeQueue, ones } from './edge-queue';
import type { RowRange, TouchedVertices } from './touched';
import type { Scratch } from './scratch';

/** Ranges grow with the partition, because each costs a few pages and a copy for each list that is dealt out. */
const RANGE_EDGES = 1 << 17;
const MOST_RANGES = 1024;

export type Selection = (sorted: EdgeList) => EdgeList;

/**
 * Deals the edges out to ranges of rows, and then sorts each range within the processor's cache and cuts it into
 * blocks. Rising neighbors within a row make a scan a quarter faster. Parallel edges keep their order. It empties the
 * queues, and gives their memory back as the blocks grow.
 */
export function buildBlocks(
  queues: EdgeQueue[],
  touched: TouchedVertices,
  slotCount: number,
  scratch: Scratch,
  select: Selection = (sorted) => sorted,
): { blocks: EdgeBlock[]; attrs?: SpillableValues[] } {
  const { pool, buffer, sorter } = scratch;
  const edgeCount = sum(queues.map(({ length }) => length));
  const ranges = touched.cutRows(Math.max(RANGE_EDGES, edgeCount / MOST_RANGES));
  const byRange = dealOut(queues, touched, ranges.length, scratch);

  const blocks: EdgeBlock[] = [];
  const attrs: (SpillableValues | undefined)[] = [];
  ranges.forEach((range, i) => {
    const unsorted = byRange[i].take(Infinity, buffer);
    pool.shrink();
    const list = select(sorter.intoRows(unsorted, range.first, range.end, slotCount));
    let done = 0;
    for (const block of cutIntoBlocks(offsetsOf(list.rows, range), list.neighbors, range.first)) {
      blocks.push(block);
      attrs.push(
        list.attrs && new SpillableValues(packed(list.attrs.slice(done, (done += block.edgeCount)))),
      );
    }
  });
  if (attrs.every((values) => values === undefined)) return { blocks };
  return {
    blocks,
    attrs: attrs.map((values, i) => values ?? new SpillableValues(ones(blocks[i].edgeCount))),
  };
}

function dealOut(
  queues: EdgeQueue[],
  touched: TouchedVertices,
  rangeCount: number,
  { pool, buffer, sorter }: Scratch,
): EdgeQueue[] {
  const byRange = Array.from({ length: rangeCount }, () => new EdgeQueue(pool));
  for (const queue of queues) {
    while (queue.length > 0) {
      const list = queue.take(LIST_EDGES, buffer);
      const ranges = sorter.keysFor(list);
      touched.toSlots(list, ranges);
      sorter.split(list, ranges, rangeCount).forEach((part, range) => byRange[range].push(part));
    }
  }
  return byRange;
}

function offsetsOf(sortedRows: Uint32Array, { first, end }: RowRange): Uint32Array {
  const offsets = new Uint32Array(end - first + 1);
  for (let i = 1; i < offsets.length; i++) offsets[i] = firstAtLeast(sortedRows, first + i, offsets[i - 1]);
  return offsets;
}
