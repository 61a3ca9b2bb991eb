import type { Key } from '../../../shared/api/table';
import { ColumnBuilder } from '../../../shared/values/column';
import { NumberTable } from '../load/number-table';
import { hashKey, sameKey } from './keys';

/** Numbers keys 0, 1, 2… as they are first seen. A whole number must always come through `addAll`. */
export class KeyTable {
  readonly keys = new ColumnBuilder();
  private readonly numbers = new NumberTable();
  /** For the other keys, by open addressing. A bucket is two words: a key's hash, and its position plus one or else 0. */
  private buckets = new Int32Array(2 * 64);
  private hashed = 0;

  /** Looking many up in a short loop lets the processor overlap its cache misses. */
  addAll(keys: Float64Array, positions: Uint32Array): void {
    this.numbers.findMost(keys, positions);
    for (let i = 0; i < positions.length; i++) {
      if (positions[i] !== 0) positions[i]--;
      else if ((positions[i] = this.numbers.add(keys[i], this.keys.length)) === this.keys.length)
        this.keys.push(keys[i]);
    }
  }

  add(key: Key): number {
    const { buckets, keys } = this;
    const hash = hashKey(key);
    const mask = buckets.length - 1;
    let bucket = (hash << 1) & mask;
    for (; buckets[bucket + 1] !== 0; bucket = (bucket + 2) & mask) {
      const position = buckets[bucket + 1] - 1;
      if (buckets[bucket] === hash && sameKey(keys.values[position] as Key, key)) return position;
    }
    keys.push(key);
    buckets[bucket] = hash;
    buckets[bucket + 1] = keys.length;
    if (4 * ++this.hashed > buckets.length) this.grow();
    return keys.length - 1;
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
