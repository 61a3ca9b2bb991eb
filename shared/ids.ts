/** All ids of a graph are numbers, or all are strings. */
export type VertexId = number | string;

export type IdType = 'number' | 'string';

export type IdComparator = (a: VertexId, b: VertexId) => number;

/** How a graph's ids are held and ordered. `digits` are strings that are all integers, such as `007` or 2^63. */
export type IdKind = 'number' | 'digits' | 'text';

/** The number that a plainly written, exactly representable integer stands for. */
export function plainInteger(text: string): number | undefined {
  if (!/^(0|-?[1-9]\d{0,15})$/.test(text)) return undefined;
  const value = Number(text);
  return Number.isSafeInteger(value) ? value : undefined;
}

export function isDigits(text: string): boolean {
  return /^[-+]?\d+$/.test(text);
}

/** A longer whole number is left as it is written, so that `1e+999999` costs nothing. */
const MOST_SPELLED_DIGITS = 40;

/**
 * What the spellings of one id have in common: the digits of a whole number such as `2.0` or `1e+05`, and otherwise
 * the composed Unicode form. `12e3` might be hexadecimal, so it stays as it is.
 */
export function usualSpelling(text: string): string {
  if (!/^-?\d+(\.|[eE][-+])|[\u0300-\uffff]/.test(text)) return text;
  return wholeNumberDigits(text) ?? text.normalize('NFC');
}

/** The plain digits of a whole number that may be written with a fraction or an exponent. Nothing is rounded. */
export function wholeNumberDigits(text: string): string | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] =
    /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const point = whole.length + Number(exponent);
  if (point < 1 || point > MOST_SPELLED_DIGITS) return undefined;
  const digits = (whole + fraction).padEnd(point, '0');
  return /[1-9]/.test(digits.slice(point)) ? undefined : String(BigInt(sign + digits.slice(0, point)));
}

export function idComparator(kind: IdKind): IdComparator {
  return { number: compareNumbers, digits: compareDigits, text: compareCodePoints }[kind] as IdComparator;
}

function compareNumbers(a: number, b: number): number {
  return a - b;
}

function compareDigits(a: string, b: string): number {
  // Rounding keeps order, so only ids that round alike need the exact comparison.
  return Number(a) - Number(b) || Number(BigInt(a) - BigInt(b)) || compareCodePoints(a, b);
}

function compareCodePoints(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    // `<` compares UTF-16 units, which puts emoji before U+E000 to U+FFFF.
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}
