import type { Key } from '../../../shared/api/table';
import { ColumnBuilder, idAt, withValue, type Column } from '../../../shared/values/column';
import { END, type Pull } from '../../storage/row-store';
import type { Merger } from '../merger';
import { KeyTable } from './key-table';
import { BY_KEY, hashKey, sameKey, type Pair } from './keys';
import { compareValues } from './order';
import { heapBytesOf, inRankOrder, Sorter } from './sorter';

const BATCH_ROWS = 1024;
/** What the table of keys takes for each, and then their sorting. */
const BYTES_PER_KEY = 64;

/**
 * Merges the values of each key, in the order in which they come. It does so in a hash table until that is too large,
 * and then sorts what it has along with all that follows. Either way the merges are the same, and so are the bits.
 */
export class Combiner {
  private table = new KeyTable();
  private totals = new ColumnBuilder();
  private sorter?: Sorter;
  /** Rows whose keys are whole numbers wait, to be looked up together. */
  private readonly waitingKeys = new Float64Array(BATCH_ROWS);
  private waitingValues: Column = new Float64Array(BATCH_ROWS);
  private readonly positions = new Uint32Array(BATCH_ROWS);
  private waiting = 0;
  private untilCheck = BATCH_ROWS;

  constructor(
    private readonly merger: Merger<Key>,
    private readonly roomBytes: number,
  ) {}

  add(key: Key, value: unknown): void {
    if (this.sorter) return this.sorter.add([key, value]);
    if (Number.isSafeInteger(key)) {
      this.waitingKeys[this.waiting] = key as number;
      this.waitingValues = withValue(this.waitingValues, this.waiting++, value);
    } else {
      this.mergeAt(this.table.add(key), key, value);
    }
    if (--this.untilCheck === 0) this.checkSize();
  }

  /** A row for each key, in the order of `BY_KEY`. No more may be added. */
  combined(): Pull {
    if (this.sorter) return folded(this.sorter.sorted(), this.merger);
    this.mergeWaiting();
    const { length, values: keys } = this.table.keys;
    return inRankOrder(
      length,
      (position) => hashKey(keys[position] as Key) >>> 0,
      (a, b) => compareValues(keys[a], keys[b]),
      (position) => [idAt(keys, position), this.totals.values[position]],
    );
  }

  private mergeAt(position: number, key: Key, value: unknown): void {
    const { totals, merger } = this;
    if (position === totals.length) totals.push(merger.own(value));
    else
      totals.values = withValue(totals.values, position, merger.merge(totals.values[position], value, key));
  }

  private mergeWaiting(): void {
    const { waitingKeys, waitingValues, waiting, positions } = this;
    this.table.addAll(waitingKeys, positions.subarray(0, waiting));
    for (let i = 0; i < waiting; i++) this.mergeAt(positions[i], waitingKeys[i], waitingValues[i]);
    this.waiting = 0;
  }

  private checkSize(): void {
    this.mergeWaiting();
    this.untilCheck = BATCH_ROWS;
    const [{ keys }, totals] = [this.table, this.totals];
    const bytesOf = ({ values }: ColumnBuilder): number => (Array.isArray(values) ? heapBytesOf(values) : 0);
    if (BYTES_PER_KEY * keys.length + bytesOf(keys) + bytesOf(totals) <= this.roomBytes) return;
    [this.table, this.totals, this.sorter] = [
      new KeyTable(),
      new ColumnBuilder(),
      new Sorter(BY_KEY, this.roomBytes),
    ];
    for (let position = 0; position < keys.length; position++)
      this.sorter.add([keys.values[position], totals.values[position]]);
  }
}

/** Merges each stretch of rows with one key into one row. */
export function folded(pull: Pull, merger: Merger<Key>): Pull {
  let next = pull() as Pair | typeof END;
  return () => {
    if (next === END) return END;
    const first = next;
    let merged: Pair | undefined;
    while ((next = pull() as Pair | typeof END) !== END && sameKey(next[0], first[0])) {
      merged ??= [first[0], merger.own(first[1])];
      merged[1] = merger.merge(merged[1], next[1], first[0]);
    }
    return merged ?? first;
  };
}
