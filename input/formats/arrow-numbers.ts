// An Arrow column of integers or floats, read in bulk and with no bigint for each cell.
import type * as Flechette from '@uwdata/flechette';

const { Precision, Type }: typeof Flechette = require('@uwdata/flechette/src/index.js');

/** A 64-bit integer whose high word is within this, either way, is safe. */
const SAFE_HIGH_WORD = 2 ** 21 - 1;

type Cells = Int32Array | Float64Array | BigInt64Array | BigUint64Array;

/** A reader of its rows, unless it has a null or a NaN, or with `areIds` anything but safe integers. */
export function numbersOf(
  { type, data, nullCount }: Flechette.Column<unknown>,
  areIds: boolean,
): ((start: number, end: number) => Float64Array) | undefined {
  const isFloat = type.typeId === Type.Float && type.precision !== Precision.HALF;
  if (nullCount > 0 || !(type.typeId === Type.Int || (isFloat && !areIds))) return undefined;
  const batches = data.map(({ values, length }) => (values as Cells).subarray(0, length));
  if (batches.some((cells, i) => cells.length !== data[i].length || !areExact(cells))) return undefined;
  return (start, end) => {
    const numbers = new Float64Array(end - start);
    let offset = 0;
    for (const cells of batches) {
      const [from, to] = [Math.max(start - offset, 0), Math.min(end - offset, cells.length)];
      if (from < to) copy(cells.subarray(from, to), numbers.subarray(offset + from - start));
      offset += cells.length;
    }
    return numbers;
  };
}

const isWide = (cells: Cells) => cells instanceof BigInt64Array || cells instanceof BigUint64Array;
const wordsOf = (cells: Cells) => new Int32Array(cells.buffer, cells.byteOffset, 2 * cells.length);

function areExact(cells: Cells): boolean {
  if (!isWide(cells)) return !cells.includes(NaN);
  const words = wordsOf(cells);
  const lowest = cells instanceof BigInt64Array ? -SAFE_HIGH_WORD : 0;
  for (let i = 1; i < words.length; i += 2) if (words[i] < lowest || words[i] > SAFE_HIGH_WORD) return false;
  return true;
}

function copy(cells: Cells, numbers: Float64Array): void {
  if (!isWide(cells)) return numbers.set(cells);
  const words = wordsOf(cells);
  for (let i = 0; i < cells.length; i++) numbers[i] = words[2 * i + 1] * 2 ** 32 + (words[2 * i] >>> 0);
}
