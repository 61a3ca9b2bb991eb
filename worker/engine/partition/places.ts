import { countBits, fillsWord, listBits } from '../../storage/index-set';

/** Places on a route, which stand in for ids on the wire: a list when they are few, otherwise a bitmap. */
export type Places = Uint32Array | Int32Array;

/** Packs rising `indices`, less `first`, for a route of the given length. */
export function packPlaces(indices: Uint32Array, first: number, length: number): Places {
  if (indices.length * 32 <= length) return indices.map((index) => index - first);
  const bitmap = new Int32Array(Math.ceil(length / 32));
  for (let i = 0; i < indices.length; i++) {
    const place = indices[i] - first;
    const whole = fillsWord(indices, i, first);
    bitmap[place >>> 5] |= whole ? -1 : 1 << place;
    if (whole) i += 31;
  }
  return bitmap;
}

/** The places, plus `first`, in rising order. `room` is a buffer to use, as long as the route. */
export function unpackPlaces(places: Places, first: number, room?: Uint32Array): Uint32Array {
  if (places instanceof Uint32Array) return places.map((place) => place + first);
  let count = 0;
  for (let word = 0; word < places.length; word++) count += countBits(places[word]);
  const indices = room?.subarray(0, count) ?? new Uint32Array(count);
  count = 0;
  for (let word = 0; word < places.length; word++)
    count = listBits(places[word], first + word * 32, indices, count);
  return indices;
}
