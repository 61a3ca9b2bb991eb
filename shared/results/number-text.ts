// Writes a number's digits straight into bytes. They are the digits of String(value), in a third of the time.
//
// A fraction is scaled to 17 digits before the point, in arithmetic of twice a double's precision. All numbers that
// read back as it then lie within 12 of the product, so the shortest is the nearest multiple of 100, 10 or 1 that does.

/** As in -0.0000012345678901234567. */
export const LONGEST_NUMBER = 25;

const [MINUS, POINT, ZERO, EXPONENT] = Buffer.from('-.0e');
const SMALLEST = 1e-40;
const LARGEST = 1e15;
/** The scaled number is exact to about 1e-8. Calls that are closer than this are left to String(). */
const MARGIN = 1e-6;

/** Each power of ten as a double, and what that leaves out. */
const POWERS = Float64Array.from({ length: 60 }, (_, power) => Number(10n ** BigInt(power)));
const POWER_RESTS = POWERS.map((rounded, power) => Number(10n ** BigInt(power) - BigInt(rounded)));

const double = new Float64Array(1);
/** Low word first. */
const words = new Int32Array(double.buffer);

/** Writes a finite number at a position with room for `LONGEST_NUMBER` bytes, and returns where it ends. */
export function writeNumber(bytes: Buffer, at: number, value: number): number {
  if (value < 0) bytes[at++] = MINUS;
  const size = Math.abs(value);
  if ((size | 0) === size) return writeDigits(bytes, at, size | 0, digitCount(size | 0));
  const end = size >= SMALLEST && size < LARGEST ? writeShortest(bytes, at, size) : undefined;
  return end ?? at + bytes.write(String(size), at, 'latin1');
}

function digitCount(whole: number): number {
  let count = 1;
  while (whole >= POWERS[count]) count++;
  return count;
}

function writeDigits(bytes: Buffer, at: number, whole: number, count: number): number {
  for (let position = at + count - 1; position >= at; position--) {
    const tens = (whole / 10) | 0;
    bytes[position] = ZERO + whole - 10 * tens;
    whole = tens;
  }
  return at + count;
}

/** Gives `undefined` for the few numbers whose digits it cannot be sure of. */
function writeShortest(bytes: Buffer, at: number, value: number): number | undefined {
  double[0] = value;
  // Below a power of two, doubles lie closer together than above it.
  if (words[0] === 0 && words[1] << 12 === 0) return undefined;
  const exponent = words[1] >> 20;
  let power = 16 - Math.floor((exponent - 1023) * Math.LOG10E * Math.LN2);
  if (value * POWERS[power] >= 1e17) power--;

  // Half the gap to the next double, scaled alike.
  words[0] = 0;
  words[1] = (exponent - 53) << 20;
  const reach = double[0] * POWERS[power];

  const product = value * POWERS[power];
  const rest = productError(value, POWERS[power], product) + value * POWER_RESTS[power];
  let upper = Math.floor(product / 1e8);
  let lower = roundest(product - upper * 1e8 + rest, reach);
  const carry = Math.floor(lower / 1e8);
  upper += carry;
  lower -= carry * 1e8;
  return upper >= 1e8 && upper < 1e9 ? layOut(bytes, at, upper | 0, lower | 0, 17 - power) : undefined;
}

/** What the rounded product of two doubles lacks, exactly (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function upperHalf(value: number): number {
  const spread = value * (2 ** 27 + 1);
  return spread - (spread - value);
}

/** The nearest multiple of 100, or else 10, or else 1, within reach. NaN when it is too close to call. */
function roundest(exact: number, reach: number): number {
  for (let step = 100; step >= 1; step /= 10) {
    const nearest = Math.floor(exact / step + 0.5) * step;
    const distance = Math.abs(nearest - exact);
    if (distance > reach + MARGIN) continue;
    return distance < Math.min(reach, step / 2) - MARGIN ? nearest : NaN;
  }
  return NaN;
}

/** Writes nine upper and eight lower digits, of which `point` stand before the point, in JavaScript's notation. */
function layOut(bytes: Buffer, at: number, upper: number, lower: number, point: number): number {
  const hasExponent = point <= -6;
  const before = hasExponent ? 1 : point;
  // The digits start one position late, and those before the point then move up to make room for it.
  const start = at + 1 + Math.max(0, 1 - before);
  let end = writeDigits(bytes, writeDigits(bytes, start, upper, 9), lower, 8);
  for (let position = at; position < start; position++) bytes[position] = ZERO;
  for (let i = 0; i < before; i++) bytes[at + i] = bytes[start + i];
  bytes[at + Math.max(1, before)] = POINT;
  while (bytes[end - 1] === ZERO) end--;
  if (bytes[end - 1] === POINT) end--;
  if (!hasExponent) return end;
  bytes[end++] = EXPONENT;
  return writeNumber(bytes, end, point - 1);
}
