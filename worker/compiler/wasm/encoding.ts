// The pieces of WebAssembly's binary format: https://webassembly.github.io/spec/core/binary/

/** Bytes, nested so that joining them copies nothing. */
export type Code = number | readonly Code[];

export const TYPE_CODES = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };

export type ValueType = keyof typeof TYPE_CODES;

export function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (const part of code) flatten(part, bytes);
  return bytes;
}

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

export function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

export function double(value: number): Code {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleLE(value);
  return [...bytes];
}

export function list(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

export function sized(code: Code): Code {
  return list(flatten(code));
}

export function text(name: string): Code {
  return list([...Buffer.from(name)]);
}
