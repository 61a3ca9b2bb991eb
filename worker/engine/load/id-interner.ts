import { plainInteger } from '../../../shared/ids';
import type { IdBatch, TextIds } from '../../../input/graph-input';
import { IdTable, mix } from '../../storage/id-table';

/** The direct table may have this many places for each id seen, so sparse ids cannot blow it up. */
const DIRECT_PLACES_PER_ID = 16;
/** A text bucket: hash, start in the arena, length, index plus one. */
const BUCKET = 4;
const UNKNOWN = 0xffffffff;

/** A loop this short, and with no branch on what it loads, lets the processor overlap its cache misses. */
function findDirect(direct: Int32Array, ids: Float64Array, indices: Uint32Array): void {
  const size = direct.length;
  for (let i = 0; i < indices.length; i++) {
    const id = ids[i];
    indices[i] = id >= 0 && id < size ? direct[id | 0] - 1 : -1;
  }
}

/**
 * Numbers the ids of one share as they are read. Nearly every id has been seen before, so two caches stand in
 * front of the table: an array for small integers, and a table that finds text by its bytes.
 */
export class IdInterner {
  readonly table = new IdTable();
  private direct = new Int32Array(1 << 16);
  private largestNumber = 0;
  private buckets = new Uint32Array(1024 * BUCKET);
  private texts = 0;
  private arena = Buffer.allocUnsafe(1 << 16);
  private arenaBytes = 0;

  /** The index of each of the batch's first `count` ids. */
  intern(ids: IdBatch, count: number): Uint32Array {
    const indices = new Uint32Array(count);
    if (ArrayBuffer.isView(ids)) this.internNumbers(ids, indices);
    else this.internTexts(ids, indices);
    return indices;
  }

  private internNumbers(ids: Float64Array, indices: Uint32Array): void {
    const { direct } = this;
    findDirect(direct, ids, indices);
    for (let i = 0; i < indices.length; i++) if (indices[i] === UNKNOWN) indices[i] = this.addNumber(ids[i]);
    const size = Math.min(this.largestNumber + 1, this.table.ids.length * DIRECT_PLACES_PER_ID, 2 ** 30);
    if (size > direct.length) {
      this.direct = new Int32Array(2 ** Math.ceil(Math.log2(size)));
      this.direct.set(direct);
    }
  }

  private addNumber(id: number): number {
    const index = this.table.add(id);
    if (id >= 0 && id < this.direct.length) this.direct[id] = index + 1;
    else if (id < 2 ** 30) this.largestNumber = Math.max(this.largestNumber, id);
    return index;
  }

  private internTexts({ bytes, starts, ends }: TextIds, indices: Uint32Array): void {
    // Hashing first keeps the second loop short, so that the processor overlaps its cache misses.
    for (let i = 0; i < indices.length; i++) {
      let hash = 0x811c9dc5 | 0;
      for (let at = starts[i]; at < ends[i]; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
      indices[i] = mix(hash) >>> 1;
    }
    for (let i = 0; i < indices.length; i++)
      indices[i] = this.findText(indices[i], bytes, starts[i], ends[i]);
  }

  private findText(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const { buckets, arena } = this;
    const mask = buckets.length - 1;
    const length = end - start;
    let bucket = (hash * BUCKET) & mask;
    for (; buckets[bucket + 3] !== 0; bucket = (bucket + BUCKET) & mask) {
      if (buckets[bucket] !== hash || buckets[bucket + 2] !== length) continue;
      const stored = buckets[bucket + 1];
      let same = 0;
      while (same < length && arena[stored + same] === bytes[start + same]) same++;
      if (same === length) return buckets[bucket + 3] - 1;
    }
    return this.addText(bucket, hash, bytes.subarray(start, end));
  }

  private addText(bucket: number, hash: number, bytes: Uint8Array): number {
    const start = this.arenaBytes;
    this.arenaBytes += bytes.length;
    if (this.arenaBytes > this.arena.length) this.arena = Buffer.concat([this.arena], this.arenaBytes * 2);
    this.arena.set(bytes, start);
    const text = this.arena.toString('utf8', start, this.arenaBytes);
    // Another batch may give the same id as a number.
    const index = this.table.add(plainInteger(text) ?? text);
    this.buckets.set([hash, start, bytes.length, index + 1], bucket);
    if (++this.texts * 2 * BUCKET > this.buckets.length) this.growBuckets();
    return index;
  }

  private growBuckets(): void {
    const old = this.buckets;
    const buckets = (this.buckets = new Uint32Array(old.length * 2));
    const mask = buckets.length - 1;
    for (let from = 0; from < old.length; from += BUCKET) {
      if (old[from + 3] === 0) continue;
      let bucket = (old[from] * BUCKET) & mask;
      while (buckets[bucket + 3] !== 0) bucket = (bucket + BUCKET) & mask;
      for (let field = 0; field < BUCKET; field++) buckets[bucket + field] = old[from + field];
    }
  }
}
