import type { TextIds } from '../../../input/graph-input';
import { InputError } from '../../../shared/errors';
import { mix } from '../../storage/id-table';

/** An entry is the id's index and its length in bytes, and then its bytes, padded with zeros to whole words. */
const HEAD_WORDS = 2;
const MOST_WORDS = 2 ** 30;

/**
 * Gives texts their indices by their bytes, with no string made for one that it knows. It hashes and compares four
 * bytes at a time.
 */
export class TextTable {
  /** Open addressing; a bucket is a hash and where its entry starts, or 0. */
  private buckets = new Int32Array(2 * 512);
  private entries = new Int32Array(1024);
  private entriesEnd = 1;
  private count = 0;
  /** The batch's ids as whole words, one after another, and their hashes. */
  private words = new Int32Array(0);
  private wordBytes = Buffer.alloc(0);
  private hashes = new Int32Array(0);

  /** Fills `indices` with each id's index. `indexOfNew` is asked once for each new text, in order. */
  findAll(ids: TextIds, indices: Uint32Array, indexOfNew: (text: string) => number): void {
    const { starts, ends } = ids;
    this.readWords(ids, indices.length);
    this.touchEntries(indices);
    const { words, hashes } = this;
    for (let i = 0, first = 0; i < indices.length; i++) {
      const length = ends[i] - starts[i];
      let entry = indices[i];
      if (entry === 0 || !isSame(this.entries, entry, words, first, length))
        entry = this.search(hashes[i], first, length, indexOfNew);
      indices[i] = this.entries[entry];
      first += (length + 3) >>> 2;
    }
  }

  private readWords({ bytes, starts, ends }: TextIds, count: number): void {
    let room = count;
    for (let i = 0; i < count; i++) room += (ends[i] - starts[i]) >>> 2;
    if (room > this.words.length) {
      this.words = new Int32Array(room * 2);
      this.wordBytes = Buffer.from(this.words.buffer);
    }
    if (count > this.hashes.length) this.hashes = new Int32Array(count * 2);
    const { words, hashes } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const lastWord = bytes.length - 4;
    for (let i = 0, word = 0; i < count; i++) {
      const end = ends[i] | 0;
      let at = starts[i] | 0;
      let hash = end - at;
      for (; at < end; at += 4) {
        let bits =
          at <= lastWord ? view.getInt32(at, true) : bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
        bits &= -1 >>> (excess(at + 4 - end) * 8);
        words[word++] = bits;
        hash = Math.imul(hash ^ (hash >>> 15) ^ bits, 0x9e3779b1);
      }
      hashes[i] = mix(hash);
    }
  }

  /** Fills `found` with each hash's likely entry. Neither loop waits for memory, and they leave it in the cache. */
  private touchEntries(found: Uint32Array): void {
    const { buckets, entries, hashes } = this;
    const mask = buckets.length - 1;
    for (let i = 0; i < found.length; i++) {
      const bucket = (hashes[i] << 1) & mask;
      found[i] = buckets[((bucket + 2 * Number(buckets[bucket] !== hashes[i])) & mask) + 1];
    }
    for (let i = 0; i < found.length; i++) found[i] |= entries[found[i] + 1] >> 31;
  }

  private search(hash: number, first: number, length: number, indexOfNew: (text: string) => number): number {
    const { buckets, entries, words } = this;
    const mask = buckets.length - 1;
    let bucket = (hash << 1) & mask;
    for (let entry; (entry = buckets[bucket + 1]) !== 0; bucket = (bucket + 2) & mask)
      if (buckets[bucket] === hash && isSame(entries, entry, words, first, length)) return entry;
    const entry = this.addEntry(first, length, indexOfNew);
    buckets[bucket] = hash;
    buckets[bucket + 1] = entry;
    if (++this.count * 4 > buckets.length) this.growBuckets();
    return entry;
  }

  private addEntry(first: number, length: number, indexOfNew: (text: string) => number): number {
    const entry = this.entriesEnd;
    const wordCount = (length + 3) >>> 2;
    this.entriesEnd += HEAD_WORDS + wordCount;
    if (this.entriesEnd > MOST_WORDS)
      throw new InputError('one partition met more than 4 GiB of distinct ids; use more --partitions');
    if (this.entriesEnd > this.entries.length) {
      const { entries } = this;
      (this.entries = new Int32Array(Math.min(this.entriesEnd * 4, MOST_WORDS))).set(entries);
    }
    const { entries, words } = this;
    entries[entry] = indexOfNew(this.wordBytes.toString('utf8', first * 4, first * 4 + length));
    entries[entry + 1] = length;
    for (let word = 0; word < wordCount; word++) entries[entry + HEAD_WORDS + word] = words[first + word];
    return entry;
  }

  private growBuckets(): void {
    const old = this.buckets;
    const buckets = (this.buckets = new Int32Array(old.length * 2));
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

/** The number if it is above 0, and otherwise 0, without a branch. */
function excess(number: number): number {
  return number & ~(number >> 31);
}

function isSame(
  entries: Int32Array,
  entry: number,
  words: Int32Array,
  first: number,
  length: number,
): boolean {
  if (entries[entry + 1] !== length) return false;
  let difference = 0;
  for (let word = 0; word * 4 < length; word++)
    difference |= entries[entry + HEAD_WORDS + word] ^ words[first + word];
  return difference === 0;
}
