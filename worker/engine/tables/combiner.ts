import type { Key } from '../../../shared/api/table';
import { END, type Pull } from '../../storage/row-store';
import type { Merger } from '../merger';
import { BY_KEY, hashKey, sameKey, type Pair } from './keys';
import { heapBytesOf, Sorter, type Room } from './sorter';

const ROWS_BETWEEN_CHECKS = 1024;

/**
 * Merges the values of each key, in the order in which they come. It does so in a hash table until that is too large,
 * and then sorts what it has along with all that follows. Either way the merges are the same, and so are the bits.
 */
export class Combiner {
  private keys: Key[] = [];
  private values: unknown[] = [];
  /** Open addressing. A bucket is two words: a key's hash, and its position plus one or else 0. */
  private buckets = new Int32Array(2 * 64);
  private untilCheck = ROWS_BETWEEN_CHECKS;
  private sorter?: Sorter;

  constructor(
    private readonly merger: Merger<Key>,
    private readonly room: Room,
  ) {}

  add(key: Key, value: unknown): void {
    if (this.sorter) return this.sorter.add([key, value]);
    const { buckets, keys, values, merger } = this;
    const hash = hashKey(key);
    const mask = buckets.length - 1;
    let bucket = (hash << 1) & mask;
    while (
      buckets[bucket + 1] !== 0 &&
      (buckets[bucket] !== hash || !sameKey(keys[buckets[bucket + 1] - 1], key))
    )
      bucket = (bucket + 2) & mask;
    const position = buckets[bucket + 1] - 1;
    if (position >= 0) {
      values[position] = merger.merge(values[position], value, key);
    } else {
      values.push(merger.own(value));
      buckets[bucket] = hash;
      buckets[bucket + 1] = keys.push(key);
      if (4 * keys.length > buckets.length) this.grow();
    }
    if (--this.untilCheck === 0) this.checkSize();
  }

  /** A row for each key, in the order of `BY_KEY`. No more may be added. */
  combined(): Pull {
    return folded((this.sorter ?? this.startSorting()).sorted(), this.merger);
  }

  private checkSize(): void {
    const { keys, values, buckets } = this;
    this.untilCheck = ROWS_BETWEEN_CHECKS;
    if (buckets.byteLength + heapBytesOf(keys) + heapBytesOf(values) > this.room.heapBytes)
      this.startSorting();
  }

  private startSorting(): Sorter {
    const { keys, values } = this;
    [this.keys, this.values, this.buckets] = [[], [], new Int32Array(0)];
    const sorter = (this.sorter = new Sorter(BY_KEY, this.room));
    while (keys.length > 0) sorter.add([keys.pop(), values.pop()]);
    return sorter;
  }

  private grow(): void {
    const old = this.buckets;
    const buckets = (this.buckets = new Int32Array(2 * old.length));
    const mask = buckets.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let bucket = (old[from] << 1) & mask;
      while (buckets[bucket + 1] !== 0) bucket = (bucket + 2) & mask;
      buckets[bucket] = old[from];
      buckets[bucket + 1] = old[from + 1];
    }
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
