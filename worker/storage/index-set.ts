/**
 * A set of indices that lists its members in rising order. A second level of bits marks the words in use, so
 * listing and clearing cost what the set holds, not what it could hold.
 */
export class IndexSet {
  private listed = new Uint32Array(64);

  constructor(
    readonly capacity: number,
    readonly words: Int32Array = new Int32Array(Math.ceil(capacity / 32)),
    private readonly used: Int32Array = new Int32Array(Math.ceil(capacity / 1024)),
  ) {}

  has(index: number): boolean {
    return (this.words[index >>> 5] & (1 << index)) !== 0;
  }

  add(index: number): void {
    this.words[index >>> 5] |= 1 << index;
    this.used[index >>> 10] |= 1 << (index >>> 5);
  }

  /** The indices must rise. */
  addAll(indices: Uint32Array): void {
    for (let i = 0; i < indices.length; i++) {
      this.add(indices[i]);
      if (!fillsWord(indices, i, 0)) continue;
      this.words[indices[i] >>> 5] = -1;
      i += 31;
    }
  }

  deleteAll(indices: Uint32Array): void {
    const { words } = this;
    for (let i = 0; i < indices.length; i++) words[indices[i] >>> 5] &= ~(1 << indices[i]);
  }

  clear(): void {
    const { words, used } = this;
    for (let group = 0; group < used.length; group++) {
      if (used[group] !== 0) words.fill(0, group * 32, group * 32 + 32);
      used[group] = 0;
    }
  }

  count(): number {
    const { words, used } = this;
    let count = 0;
    for (let group = 0; group < used.length; group++) {
      for (let rest = used[group]; rest !== 0; rest &= rest - 1)
        count += countBits(words[group * 32 + lowestBit(rest)]);
    }
    return count;
  }

  /** The members from `start` up to `end`. The array is valid until the next call. */
  list(start = 0, end = this.capacity): Uint32Array {
    const { words, used } = this;
    let count = 0;
    for (let group = start >>> 10; group * 1024 < end; group++) {
      if (used[group] === 0) continue;
      if (count + 1024 > this.listed.length) this.grow(count);
      for (let rest = used[group]; rest !== 0; rest &= rest - 1) {
        const word = group * 32 + lowestBit(rest);
        count = listBits(words[word], word * 32, this.listed, count);
      }
    }
    const members = this.listed.subarray(0, count);
    return members.subarray(firstAtLeast(members, start), firstAtLeast(members, end));
  }

  private grow(count: number): void {
    const larger = new Uint32Array(count * 2 + 1024);
    larger.set(this.listed.subarray(0, count));
    this.listed = larger;
  }
}

/** Whether the rising indices from `i` on, less `first`, set all of one word. Like vertices are numbered together. */
export function fillsWord(indices: Uint32Array, i: number, first: number): boolean {
  return ((indices[i] - first) & 31) === 0 && i + 31 < indices.length && indices[i + 31] - indices[i] === 31;
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

/** Writes `first` + the position of each set bit into `list` from `count` on, and returns the new count. */
export function listBits(bits: number, first: number, list: Uint32Array, count: number): number {
  for (; bits !== 0; bits &= bits - 1) list[count++] = first + lowestBit(bits);
  return count;
}

export function countBits(bits: number): number {
  bits -= (bits >>> 1) & 0x55555555;
  bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
  return Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The first position from `low` on whose value is at least `value`, in a rising array. Near ones are found fastest. */
export function firstAtLeast(sorted: Uint32Array, value: number, low = 0, end = sorted.length): number {
  let high = low;
  for (let step = 1; high < end && sorted[high] < value; step *= 2) {
    low = high + 1;
    high += step;
  }
  high = Math.min(high, end);
  while (low < high) {
    const middle = low + ((high - low) >>> 1);
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** 0, 1, 2… */
export function everyIndex(count: number): Uint32Array {
  const indices = new Uint32Array(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

/** The indices whose flag is not 0. */
export function flagged(flags: Uint8Array): Uint32Array {
  const indices = new Uint32Array(flags.length);
  let count = 0;
  for (let i = 0; i < flags.length; i++) if (flags[i] !== 0) indices[count++] = i;
  return indices.subarray(0, count);
}

export function pick(values: Uint32Array, positions: Uint32Array): Uint32Array {
  const picked = new Uint32Array(positions.length);
  for (let i = 0; i < positions.length; i++) picked[i] = values[positions[i]];
  return picked;
}

/** With four keys at a time, more cache misses overlap: a quarter faster. */
export function countInto(counts: Uint32Array, keys: Uint32Array): void {
  const { length } = keys;
  for (let i = 0; i < length % 4; i++) counts[keys[i]]++;
  for (let i = length % 4; i < length; i += 4) {
    const a = keys[i];
    const b = keys[i + 1];
    const c = keys[i + 2];
    const d = keys[i + 3];
    counts[a]++;
    counts[b]++;
    counts[c]++;
    counts[d]++;
  }
}

/** Turns counts by key into where each key's group starts, with the total at the end. */
export function startsOf(counts: Uint32Array): Uint32Array {
  const starts = new Uint32Array(counts.length + 1);
  for (let key = 0; key < counts.length; key++) starts[key + 1] = starts[key] + counts[key];
  return starts;
}

/** A stable counting sort: the positions with key k are `order[starts[k]..starts[k + 1]]`. */
export function groupByKey(keys: Uint32Array, keyCount: number): { order: Uint32Array; starts: Uint32Array } {
  const counts = new Uint32Array(keyCount);
  countInto(counts, keys);
  const starts = startsOf(counts);
  const next = starts.slice();
  const order = new Uint32Array(keys.length);
  for (let i = 0; i < keys.length; i++) order[next[keys[i]]++] = i;
  return { order, starts };
}

/** For each key, the positions that hold it. */
export function positionsByKey(keys: Uint32Array, keyCount: number): Uint32Array[] {
  const { order, starts } = groupByKey(keys, keyCount);
  return Array.from({ length: keyCount }, (_, key) => order.subarray(starts[key], starts[key + 1]));
}
