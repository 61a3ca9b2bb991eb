/*
 * The binary form of values, used between workers, in checkpoints and in stored results.
 *
 * It is our own for two reasons. A value must come back exactly, or the answer would depend on which values
 * happened to travel: msgpackr and cbor-x both lose −0. And typed arrays, which are most of the bytes, must be
 * written and read without a copy.
 *
 * Eight header bytes (version, compressed or not, zeros) precede one value. A value starts with a varint: an
 * even one is the integer of half its size, and an odd one is a tag.
 */

export const FORMAT_VERSION = 1;
export const HEADER_BYTES = 8;

export const Tag = {
  undefined: 1,
  null: 3,
  false: 5,
  true: 7,
  /** Eight bytes, little-endian. */
  float: 9,
  /** A byte count and the bytes. */
  utf8: 11,
  /** The same, for a string with a lone surrogate. */
  utf16: 13,
  /** Its decimal digits, as a string value. */
  bigint: 15,
  /** A count and the members; for a Map, key and value in turn. */
  array: 17,
  map: 19,
  set: 21,
  /** A plain object: an array of its keys, which become the next shape, and then its values. */
  newShape: 23,
  /** A plain object: the number of an earlier shape, and then its values. */
  knownShape: 25,
  /** Its time, as a number value. */
  date: 27,
  /** Its position in TYPED_ARRAYS, its length, zeros up to a multiple of the element size, and its bytes. */
  typedArray: 29,
  /** A varint of its magnitude. */
  negative: 31,
} as const;

let lz4: typeof import('lz4-napi') | undefined;

/** Loaded on first use: most jobs move only numbers. */
export function compressor(): typeof import('lz4-napi') {
  return (lz4 ??= require('lz4-napi'));
}
