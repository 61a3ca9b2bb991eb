const LOWER_CASE = 0x20;
const ANY_ENDING = 0x2a;
const ANY_NUMBER = 0x25;

/**
 * Ids at which the fast path stops, so that the general path can look at the row. ASCII case is ignored. A final
 * `*` stands for any ending, and `%` for a number.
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
      this.lengths[slotOf(id[0], last)] |= 1 << id.length;
      if (last === ANY_ENDING) this.lengths.fill(-1, slotOf(id[0], 0), slotOf(id[0], 0xff) + 1);
      else if (last === ANY_NUMBER)
        for (const digit of Buffer.from('0123456789'))
          this.lengths[slotOf(id[0], digit)] |= 0x7f << id.length;
      (this.ids[id[0] | LOWER_CASE] ??= []).push(id);
    }
  }

  has(bytes: Uint8Array, start: number, end: number): boolean {
    const lengths = this.lengths[slotOf(bytes[start], bytes[end - 1])];
    return (lengths & (1 << (end - start))) !== 0 && this.find(bytes, start, end);
  }

  private find(bytes: Uint8Array, start: number, end: number): boolean {
    for (const id of this.ids[bytes[start] | LOWER_CASE] ?? [])
      if (matches(id, bytes, start, end)) return true;
    return false;
  }
}

function matches(id: Buffer, bytes: Uint8Array, at: number, end: number): boolean {
  for (let i = 0; i < id.length; i++) {
    if (i === id.length - 1 && id[i] === ANY_ENDING) return true;
    if (id[i] === ANY_NUMBER && bytes[at] !== ANY_NUMBER)
      while (at < end && bytes[at] >= 0x30 && bytes[at] <= 0x39) at++;
    else if (at === end || (id[i] | LOWER_CASE) !== (bytes[at++] | LOWER_CASE)) return false;
  }
  return at === end;
}

function slotOf(first: number, last: number): number {
  return (((first & 0x7f) | LOWER_CASE) << 7) | (last & 0x7f) | LOWER_CASE;
}
