// The types that Parquet and Arrow have and JavaScript lacks.

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Decoded leniently, different binary ids would become the same text. */
export function textOfBytes(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return `0x${Buffer.from(bytes).toString('hex')}`;
  }
}

/** Hashes and other keys of a fixed length are often valid UTF-8 by chance, but seldom printable. */
export function binaryId(bytes: Uint8Array): string {
  const text = textOfBytes(bytes);
  return /\p{Cc}/u.test(text) ? `0x${Buffer.from(bytes).toString('hex')}` : text;
}

/** A whole number stays exact. So does, as text, a fraction that a number would turn into a whole one. */
export function decimalValue(unscaled: bigint, scale: number): bigint | number | string {
  if (Math.abs(scale) > 400) throw new Error(`a decimal has the scale ${scale}`);
  const unit = 10n ** BigInt(Math.abs(scale));
  if (scale <= 0) return unscaled * unit;
  if (unscaled % unit === 0n) return unscaled / unit;
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, '0');
  const text = `${unscaled < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return Number.isInteger(Number(text)) ? text : Number(text);
}
