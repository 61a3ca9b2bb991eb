import { countBits, fillsWord, listBits } from '../../storage/index-set';

/** Positions on a route, which stand in for ids on the wire: a list when they are few, otherwise a bitmap. */
export type Positions = Uint32Array | Int32Array;

/** Packs rising `indices`, less `first`, for a route of the given length. */
export function packPositions(indices: Uint32Array, first: number, length: number): Positions {
  if (indices.length * 32 <= length) return indices.map((index) => index - first);
  const bitmap = new Int32Array(Math.ceil(length / 32));
  for (let i = 0; i < indices.length; i++) {
    const position = indices[i] - first;
    const whole = fillsWord(indices, i, first);
    bitmap[position >>> 5] |= whole ? -1 : 1 << position;
    if (whole) i += 31;
  }
  return bitmap;
}

/** The positions, plus `first`, in rising order. `room` is a buffer to use, as long as the route. */
export function unpackPositions(positions: Positions, first: number, room?: Uint32Array): Uint32Array {
  if (positions instanceof Uint32Array) return positions.map((position) => position + first);
  let count = 0;
  for (let word = 0; word < positions.length; word++) count += countBits(positions[word]);
  const indices = room?.subarray(0, count) ?? new Uint32Array(count);
  count = 0;
  for (let word = 0; word < positions.length; word++)
    count = listBits(positions[word], first + word * 32, indices, count);
  return indices;
}
