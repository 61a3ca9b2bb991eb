import type { Rows } from '../toolkit';

/** Adds up the weights of some rows by key. Its table is no larger than they need, so it stays in the processor's cache. */
export class WeightSums {
  /** The first `count` of these two are the keys that were met, and their sums. */
  readonly keys: Uint32Array;
  readonly weights: Float64Array;
  count = 0;
  /** Open addressing. A bucket holds a position plus one, or 0. */
  private readonly buckets: Uint32Array;
  private mask = 0;
  private readonly gathered = new Uint32Array(256);

  constructor(private readonly keyCount: number) {
    this.keys = new Uint32Array(keyCount);
    this.weights = new Float64Array(keyCount);
    this.buckets = new Uint32Array(bucketsFor(keyCount));
  }

  /** Starts afresh, with room for so many edges. */
  clear(edges: number): void {
    this.buckets.fill(0, 0, this.mask + 1);
    this.mask = bucketsFor(Math.min(2 * edges, this.keyCount)) - 1;
    this.count = 0;
  }

  /** The key of an edge is its neighbor, or the neighbor's group. Edges to `except` are left out. */
  addRow({ offsets, neighbors, weights }: Rows, row: number, groups?: Uint32Array, except = -1): void {
    const { gathered } = this;
    for (let first = offsets[row], end = offsets[row + 1]; first < end; first += gathered.length) {
      const length = Math.min(gathered.length, end - first);
      // In a loop of their own the cache misses overlap.
      if (groups) for (let i = 0; i < length; i++) gathered[i] = groups[neighbors[first + i]];
      for (let i = 0; i < length; i++) {
        const neighbor = neighbors[first + i];
        if (neighbor !== except) this.add(groups ? gathered[i] : neighbor, weights ? weights[first + i] : 1);
      }
    }
  }

  weightOf(key: number): number {
    const entry = this.buckets[this.bucketOf(key)];
    return entry === 0 ? 0 : this.weights[entry - 1];
  }

  private add(key: number, weight: number): void {
    const bucket = this.bucketOf(key);
    const entry = this.buckets[bucket];
    if (entry !== 0) return void (this.weights[entry - 1] += weight);
    this.keys[this.count] = key;
    this.weights[this.count] = weight;
    this.buckets[bucket] = ++this.count;
  }

  private bucketOf(key: number): number {
    const { buckets, keys, mask } = this;
    // The lowest keys are the commonest, and would crowd the first buckets.
    let bucket = (mask >= this.keyCount ? key : Math.imul(key, 0x9e3779b1) >>> Math.clz32(mask)) & mask;
    while (buckets[bucket] !== 0 && keys[buckets[bucket] - 1] !== key) bucket = (bucket + 1) & mask;
    return bucket;
  }
}

/** A power of two above the count. */
function bucketsFor(count: number): number {
  return (2 << (31 - Math.clz32(count | 1))) >>> 0;
}
