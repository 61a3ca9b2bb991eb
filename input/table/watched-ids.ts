const LOWER_CASE = 0x20;
const ANY_ENDING = 0x2a;

/**
 * Ids at which the fast path stops, so that the general path can look at the row. ASCII case is ignored, and a final
 * `*` stands for any ending.
 */
export class WatchedIds {
  /**
   * For each first and last byte, a bit for each length (modulo 32) that a watched id has. By the first byte alone,
   * so many names had to be compared in full that parsing them took twice as long.
   */
  private readonly lengths = new Int32Array(1 << 14);
  /** By their first byte. */
  private readonly ids: Buffer[][] = [];

  constructor(ids: string[]) {
    for (const id of ids.filter((id) => id !== '').map((id) => Buffer.from(id))) {
      const last = id[id.length - 1];
      if (last === ANY_ENDING) this.lengths.fill(-1, slotOf(id[0], 0), slotOf(id[0], 0xff) + 1);
      else this.lengths[slotOf(id[0], last)] |= 1 << id.length;
      (this.ids[id[0] | LOWER_CASE] ??= []).push(id);
    }
  }

  has(bytes: Uint8Array, start: number, end: number): boolean {
    const lengths = this.lengths[slotOf(bytes[start], bytes[end - 1])];
    return (lengths & (1 << (end - start))) !== 0 && this.find(bytes, start, end);
  }

  private find(bytes: Uint8Array, start: number, end: number): boolean {
    for (const id of this.ids[bytes[start] | LOWER_CASE] ?? []) {
      const length = id[id.length - 1] === ANY_ENDING ? id.length - 1 : id.length;
      if (length === id.length ? length !== end - start : length > end - start) continue;
      let same = 0;
      while (same < length && (id[same] | LOWER_CASE) === (bytes[start + same] | LOWER_CASE)) same++;
      if (same === length) return true;
    }
    return false;
  }
}

function slotOf(first: number, last: number): number {
  return (((first & 0x7f) | LOWER_CASE) << 7) | (last & 0x7f) | LOWER_CASE;
}
