import type { VertexId } from '../../shared/ids';
import { ColumnBuilder, type Column } from '../../shared/values/column';
import { positionsByKey } from './index-set';

/** Scrambles 32 bits (MurmurHash3's finaliser). Placement depends on it, so checkpoints do too. */
export function mix(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** Only finds a position for an id. Ids themselves are always compared in full. */
export function hashId(id: VertexId): number {
  if (typeof id === 'number') return mix((id | 0) ^ Math.imul((id / 2 ** 32) | 0, 0x9e3779b1));
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < id.length; i++) hash = Math.imul(hash ^ id.charCodeAt(i), 0x01000193);
  return mix(hash);
}

/** Uses the hash's high bits, because an owner's own table uses the low ones. */
export function ownerOf(id: VertexId, partitions: number): number {
  return Math.floor(((hashId(id) >>> 0) / 2 ** 32) * partitions);
}

/** For each partition, the positions of the ids that it owns. */
export function positionsByOwner(ids: Column, partitions: number): Uint32Array[] {
  const owners = new Uint32Array(ids.length);
  for (let i = 0; i < ids.length; i++) owners[i] = ownerOf(ids[i] as VertexId, partitions);
  return positionsByKey(owners, partitions);
}

/** Numbers ids 0, 1, 2… as they are added. A Map would stop at 2^24 of them. */
export class IdTable {
  readonly ids = new ColumnBuilder();
  /** Open addressing; a bucket holds an index plus one, or 0. */
  private buckets: Int32Array;

  /** A table that knows how many ids to expect need not grow. */
  constructor(expected = 0) {
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(2 * Math.max(expected, 16))));
  }

  /** The id's index, or −1. */
  find(id: VertexId): number {
    return this.buckets[this.bucketOf(id)] - 1;
  }

  add(id: VertexId): number {
    const bucket = this.bucketOf(id);
    if (this.buckets[bucket] !== 0) return this.buckets[bucket] - 1;
    this.ids.push(id);
    this.buckets[bucket] = this.ids.length;
    if (this.ids.length * 2 > this.buckets.length) this.grow();
    return this.ids.length - 1;
  }

  private bucketOf(id: VertexId): number {
    const { buckets } = this;
    const { values } = this.ids;
    const mask = buckets.length - 1;
    let bucket = hashId(id) & mask;
    while (buckets[bucket] !== 0 && values[buckets[bucket] - 1] !== id) bucket = (bucket + 1) & mask;
    return bucket;
  }

  private grow(): void {
    const buckets = (this.buckets = new Int32Array(this.buckets.length * 4));
    const mask = buckets.length - 1;
    const { values, length } = this.ids;
    for (let index = 0; index < length; index++) {
      let bucket = hashId(values[index] as VertexId) & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = index + 1;
    }
  }
}
