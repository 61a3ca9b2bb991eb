import type { TextIds } from '../../../input/graph-input';
import { InputError } from '../../../shared/errors';
import { mix } from '../../storage/id-table';
import { lookUpAll } from './look-up';

/** What the steps of a lookup fetch for this many stays in the nearest caches. */
const IDS_AT_ONCE = 256;
const FIRST_KEY = 1;
const MOST_WORDS = 2 ** 30;

/**
 * Gives texts their indices by their bytes, four at a time, and makes no string for one that it knows. A text's key is
 * its length and then its bytes, padded with zeros to whole words. Its entry is its index and then its key.
 */
export class TextTable {
  /** Open addressing; a bucket holds where its entry's key starts, or 0. */
  private buckets = new Uint32Array(1024);
  /** In the order they were met, which keeps the busiest ones together. */
  private entries = new Int32Array(1024);
  private entriesEnd = 0;
  private count = 0;
  /** The keys of the ids at hand, one after another. */
  private keys = new Int32Array(0);
  private keyBytes = Buffer.alloc(0);
  /** Keeps the compiler from dropping the loads of `fetchEntries`. */
  fetched = 0;

  /** `indexOfNew` is asked once for each new text, in order. */
  constructor(private readonly indexOfNew: (bytes: Buffer, start: number, end: number) => number) {}

  /** Fills `indices` with each id's index. */
  findAll({ bytes, starts, ends }: TextIds, indices: Uint32Array): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let first = 0; first < indices.length; first += IDS_AT_ONCE) {
      const some = indices.subarray(first, first + IDS_AT_ONCE);
      this.readKeys(view, starts, ends, first, some);
      lookUpAll(some, this.buckets);
      this.fetchEntries(some);
      this.compare(some);
    }
  }

  forEach(visit: (text: string, index: number) => void): void {
    const { entries } = this;
    const bytes = Buffer.from(entries.buffer);
    for (let key = FIRST_KEY; key < this.entriesEnd; key = keyEnd(entries, key) + 1)
      visit(bytes.toString('utf8', 4 * (key + 1), 4 * (key + 1) + entries[key]), entries[key - 1]);
  }

  /** Fills `keys`, and `buckets` with the bucket that each key hashes to. */
  private readKeys(
    view: DataView,
    starts: Uint32Array,
    ends: Uint32Array,
    first: number,
    buckets: Uint32Array,
  ): void {
    let words = 2 * buckets.length;
    for (let i = first; i < first + buckets.length; i++) words += (ends[i] - starts[i]) >>> 2;
    if (words > this.keys.length) {
      this.keys = new Int32Array(words * 2);
      this.keyBytes = Buffer.from(this.keys.buffer);
    }
    const { keys } = this;
    const mask = this.buckets.length - 1;
    const lastWord = view.byteLength - 4;
    for (let i = 0, word = 0; i < buckets.length; i++) {
      const end = ends[first + i] | 0;
      let at = starts[first + i] | 0;
      let hash = (keys[word++] = end - at);
      for (; at + 4 < end; at += 4) hash = hashWord(hash, (keys[word++] = view.getInt32(at, true)));
      if (at < end) {
        const last = at <= lastWord ? view.getInt32(at, true) : lastBytes(view, at);
        hash = hashWord(hash, (keys[word++] = last & (-1 >>> ((at - end) << 3))));
      }
      buckets[i] = mix(hash) & mask;
    }
  }

  /** Only brings the entries into the cache, many at once. An entry may lie across two cache lines. */
  private fetchEntries(found: Uint32Array): void {
    const { entries } = this;
    const last = entries.length - 1;
    let bits = 0;
    for (let i = 0; i < found.length; i++)
      bits |= entries[(found[i] - 1) & last] | entries[(found[i] + 3) & last];
    this.fetched = bits & 1;
  }

  /** Replaces each key's likely entry by its index. */
  private compare(found: Uint32Array): void {
    const { keys } = this;
    for (let i = 0, key = 0; i < found.length; i++) {
      let entry = found[i] | 0;
      const end = keyEnd(keys, key);
      if (entry === 0 || !isSame(this.entries, entry, keys, key, end)) entry = this.search(key, end);
      found[i] = this.entries[entry - 1];
      key = end;
    }
  }

  private search(key: number, end: number): number {
    const { buckets, entries, keys } = this;
    const mask = buckets.length - 1;
    let bucket = hashOf(keys, key) & mask;
    for (; buckets[bucket] !== 0; bucket = (bucket + 1) & mask)
      if (isSame(entries, buckets[bucket], keys, key, end)) return buckets[bucket];
    const index = this.indexOfNew(this.keyBytes, 4 * (key + 1), 4 * (key + 1) + keys[key]);
    const added = (buckets[bucket] = this.addEntry(index, key, end));
    if (++this.count * 3 > buckets.length) this.growBuckets();
    return added;
  }

  private addEntry(index: number, key: number, end: number): number {
    const added = this.entriesEnd + 1;
    this.entriesEnd = added + end - key;
    if (this.entriesEnd > MOST_WORDS)
      throw new InputError('one partition met more than 4 GiB of distinct ids; use more --partitions');
    if (this.entriesEnd > this.entries.length) {
      const { entries } = this;
      (this.entries = new Int32Array(Math.min(2 ** (33 - Math.clz32(this.entriesEnd)), MOST_WORDS))).set(
        entries,
      );
    }
    const { entries, keys } = this;
    entries[added - 1] = index;
    for (let word = key; word < end; word++) entries[added + word - key] = keys[word];
    return added;
  }

  /** The first entries get the buckets that they hash to, and they are the ones most looked for. */
  private growBuckets(): void {
    const { entries } = this;
    const buckets = (this.buckets = new Uint32Array(this.buckets.length * 2));
    const mask = buckets.length - 1;
    for (let key = FIRST_KEY; key < this.entriesEnd; key = keyEnd(entries, key) + 1) {
      let bucket = hashOf(entries, key) & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = key;
    }
  }
}

function lastBytes(view: DataView, start: number): number {
  let word = 0;
  for (let at = view.byteLength - 1; at >= start; at--) word = (word << 8) | view.getUint8(at);
  return word;
}

function hashWord(hash: number, word: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);
}

function hashOf(words: Int32Array, key: number): number {
  let hash = words[key];
  for (let word = key + 1, end = keyEnd(words, key); word < end; word++) hash = hashWord(hash, words[word]);
  return mix(hash);
}

function keyEnd(words: Int32Array, key: number): number {
  return key + ((words[key] + 7) >> 2);
}

function isSame(entries: Int32Array, found: number, keys: Int32Array, key: number, end: number): boolean {
  while (key < end && entries[found] === keys[key]) {
    found++;
    key++;
  }
  return key === end;
}
