export function add(a: number, b: number): number {
  return a + b;
}

/** Maps 32-bit integers one to one onto ones that look random: MurmurHash3's finaliser. */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}
