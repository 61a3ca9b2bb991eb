import type { EdgeList } from '../../storage/edges';
import { ListBuffer, withSlack } from './edge-queue';
import { radixSort, type Digit } from './radix-sort';

/** A pass writes to one position for each value of a digit, and more than these would fall out of the cache. */
const MOST_DIGIT_BITS = 11;

/**
 * Stable sorts of lists that fit the processor's cache. It allocates next to nothing: a result lies in the sorter's own
 * buffer, and is good until the next call.
 */
export class EdgeSorter {
  private readonly buffer = new ListBuffer();
  private keys = new Uint32Array(0);

  /** An array to fill with a key for each edge, for `split`. */
  keysFor({ rows }: EdgeList): Uint32Array {
    if (rows.length > this.keys.length) this.keys = new Uint32Array(withSlack(rows.length));
    return this.keys.subarray(0, rows.length);
  }

  /** For each key below `count`, the edges that have it. */
  split(list: EdgeList, keys: Uint32Array, count: number): EdgeList[] {
    if (count === 1) return [list];
    const { sorted, ends } = this.sort(list, [{ of: keys, count }]);
    return Array.from(ends, (end, key) => partOf(sorted, key === 0 ? 0 : ends[key - 1], end));
  }

  where(list: EdgeList, keeps: (edge: number) => boolean): EdgeList {
    const keys = this.keysFor(list);
    for (let edge = 0; edge < keys.length; edge++) keys[edge] = Number(keeps(edge));
    return keys.includes(0) ? this.split(list, keys, 2)[1] : list;
  }

  /** Sorts by row, and each row by neighbor. The rows lie from `firstRow` up to `endRow`. */
  intoRows(list: EdgeList, firstRow: number, endRow: number, slotCount: number): EdgeList {
    const slotBits = 32 - Math.clz32(slotCount);
    const bits = Math.ceil(slotBits / Math.ceil(slotBits / MOST_DIGIT_BITS));
    const digits: Digit[] = [];
    for (let shift = 0; shift < slotBits; shift += bits)
      digits.push({ of: 'neighbors', count: 1 << bits, shift, mask: (1 << bits) - 1 });
    return this.sort(list, [...digits, { of: 'rows', count: endRow - firstRow, first: firstRow }]).sorted;
  }

  /** Boxed attrs stay where they are while their positions are sorted as weights. */
  private sort(
    { rows, neighbors, attrs }: EdgeList,
    digits: Digit[],
  ): { sorted: EdgeList; ends: Uint32Array } {
    const sorted = this.buffer.ends(rows.length);
    const weights = attrs && this.buffer.weights(rows.length);
    if (Array.isArray(attrs)) for (let edge = 0; edge < rows.length; edge++) weights![edge] = edge;
    const source = { rows, neighbors, weights: Array.isArray(attrs) ? weights : attrs };
    const ends = radixSort(source, { ...sorted, weights }, digits);
    sorted.attrs = Array.isArray(attrs) ? Array.from(weights!, (edge) => attrs[edge]) : weights;
    return { sorted, ends };
  }
}

/** Without a copy, unless the attrs are boxed. */
export function partOf({ rows, neighbors, attrs }: EdgeList, start: number, end: number): EdgeList {
  return {
    rows: rows.subarray(start, end),
    neighbors: neighbors.subarray(start, end),
    attrs: Array.isArray(attrs) ? attrs.slice(start, end) : attrs?.subarray(start, end),
  };
}
