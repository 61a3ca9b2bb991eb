export function add(a: number, b: number): number {
  return a + b;
}

/** Maps 32-bit integers one to one onto ones that look random: MurmurHash3's finaliser. */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** A 32-bit number that looks random, and is the same for the same two whole numbers. */
export function saltOf(seed: number, count: number): number {
  return scramble(
    scramble(scramble(seed) ^ Math.floor(seed / 2 ** 32) ^ 0x9e3779b9) + Math.imul(count, 0x9e3779b1),
  );
}

export function countBits(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Where the value is in a rising list, or in its part from `first` up to `end`; −1 if it is not there. */
export function positionIn(rising: Uint32Array, value: number, first = 0, end = rising.length): number {
  while (first < end) {
    const middle = (first + end) >>> 1;
    if (rising[middle] === value) return middle;
    if (rising[middle] < value) first = middle + 1;
    else end = middle;
  }
  return -1;
}
