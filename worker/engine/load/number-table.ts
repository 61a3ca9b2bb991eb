import { hashId } from '../../storage/id-table';
import { lookUpAll } from './look-up';

/** The direct table may have this many positions for each id seen, so sparse ids cannot blow it up. */
const DIRECT_POSITIONS_PER_ID = 32;
const MOST_DIRECT_POSITIONS = 2 ** 30;

/** Gives integers their indices: small ones by an array, and the rest by hashing. Both hold an index plus one. */
export class NumberTable {
  private direct = new Uint32Array(1024 + 1);
  /** Open addressing; a bucket is an id and its index, which share a cache line. */
  private buckets = new Float64Array(2 * 64);
  private count = 0;
  private hashed = 0;

  /** Fills `entries` with each id's index plus one, or with 0 where it is unknown or would take a search. */
  findMost(ids: Float64Array, entries: Uint32Array): void {
    // The direct table's last position is always 0.
    const outsiders = toPositions(ids, entries, this.direct.length - 1);
    lookUpAll(entries, this.direct);
    if (outsiders > 0) findInFirstBuckets(ids, entries, this.buckets);
  }

  /** The id's index, which is `fresh` if it had none. */
  add(id: number, fresh: number): number {
    if (this.isDirect(id)) {
      if (this.direct[id] !== 0) return this.direct[id] - 1;
    } else {
      const known = this.buckets[this.bucketOf(id) + 1];
      if (known !== 0) return known - 1;
      if (++this.hashed * 4 > this.buckets.length) this.grow();
    }
    this.count++;
    this.store(id, fresh + 1);
    return fresh;
  }

  forEach(visit: (id: number, index: number) => void): void {
    const { direct, buckets } = this;
    for (let id = 0; id < direct.length; id++) if (direct[id] !== 0) visit(id, direct[id] - 1);
    for (let bucket = 0; bucket < buckets.length; bucket += 2)
      if (buckets[bucket + 1] !== 0) visit(buckets[bucket], buckets[bucket + 1] - 1);
  }

  private isDirect(id: number): boolean {
    return id >= 0 && id < this.direct.length - 1;
  }

  private store(id: number, entry: number): void {
    if (this.isDirect(id)) this.direct[id] = entry;
    else {
      const bucket = this.bucketOf(id);
      this.buckets[bucket] = id;
      this.buckets[bucket + 1] = entry;
    }
  }

  private bucketOf(id: number): number {
    const { buckets } = this;
    const mask = buckets.length - 1;
    let bucket = (hashId(id) << 1) & mask;
    while (buckets[bucket + 1] !== 0 && buckets[bucket] !== id) bucket = (bucket + 2) & mask;
    return bucket;
  }

  /** Moves what it can to the direct table, and leaves room for as many again among the rest. */
  private grow(): void {
    const { direct, buckets } = this;
    const limit = Math.min(
      2 ** Math.ceil(Math.log2(this.count * DIRECT_POSITIONS_PER_ID)),
      MOST_DIRECT_POSITIONS,
    );
    let size = direct.length - 1;
    let staying = 1;
    for (let bucket = 0; bucket < buckets.length; bucket += 2) {
      const id = buckets[bucket];
      if (id < 0 || id >= limit) staying++;
      else while (id >= size) size *= 2;
    }
    if (size > direct.length) (this.direct = new Uint32Array(size + 1)).set(direct);
    this.hashed = staying;
    // Each growth may copy the direct table, so the next must not come too soon.
    this.buckets = new Float64Array(2 ** Math.ceil(Math.log2(Math.max(staying * 6, this.count / 8, 128))));
    for (let bucket = 0; bucket < buckets.length; bucket += 2)
      if (buckets[bucket + 1] !== 0) this.store(buckets[bucket], buckets[bucket + 1]);
  }
}

/** Fills `positions` with the ids below `outside`, and with `outside` for the others. Returns how many those are. */
function toPositions(ids: Float64Array, positions: Uint32Array, outside: number): number {
  let outsiders = 0;
  for (let i = 0; i < positions.length; i++) {
    const id = ids[i];
    if (id >= 0 && id < outside) positions[i] = id;
    else {
      positions[i] = outside;
      outsiders++;
    }
  }
  return outsiders;
}

function findInFirstBuckets(ids: Float64Array, entries: Uint32Array, buckets: Float64Array): void {
  const mask = buckets.length - 1;
  for (let i = 0; i < entries.length; i++) {
    const bucket = (hashId(ids[i]) << 1) & mask;
    entries[i] |= (buckets[bucket + 1] | 0) * Number(buckets[bucket] === ids[i]);
  }
}
