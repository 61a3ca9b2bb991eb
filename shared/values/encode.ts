import { JobError } from '../errors';
import { compressor, FORMAT_VERSION, HEADER_BYTES, Tag } from './format';
import { isPlainObject, isTypedArray, TYPED_ARRAYS, unsupportedValue, type TypedArray } from './kinds';

/** A typed array of this size becomes a piece of its own, uncopied. */
const BULK_BYTES = 16 * 1024;
const LARGEST_BLOCK_BYTES = 1 << 20;
const COMPRESSIBLE_BYTES = { least: 4096, most: 1 << 30 };
/** The reader needs the bytes in one buffer, and Node 20 has none larger. */
const LARGEST_BYTES = 2 ** 32 - HEADER_BYTES;

/** The pieces, joined, are the value's binary form. They may share memory with the value's typed arrays. */
export function encodeValue(value: unknown, mayCompress = true): Uint8Array[] {
  const encoder = new Encoder();
  encoder.write(value);
  const pieces = encoder.finish();
  const bytes = byteLength(pieces);
  if (bytes > LARGEST_BYTES) {
    throw new JobError(
      `a worker would send or store ${(bytes / 2 ** 30).toFixed(1)} GiB in one piece, and the limit is 4 GiB: ` +
        'use more workers, or smaller values',
    );
  }
  // Columns of floats barely shrink, and LZ4 costs about what sending them does.
  const worthTrying =
    bytes > 2 * encoder.bulkBytes && bytes >= COMPRESSIBLE_BYTES.least && bytes <= COMPRESSIBLE_BYTES.most;
  if (mayCompress && worthTrying) {
    const compressed = compressor().compressSync(Buffer.concat(pieces));
    if (compressed.length < 0.8 * bytes) return [header(true), compressed];
  }
  return [header(false), ...pieces];
}

export function byteLength(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

function header(compressed: boolean): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  bytes[0] = FORMAT_VERSION;
  bytes[1] = Number(compressed);
  return bytes;
}

/** The key lists seen so far, as a tree with one key on each branch. */
interface ShapeNode {
  shape?: number;
  next: Map<string, ShapeNode>;
}

/** Writes one value, or several in a row. */
export class Encoder {
  bulkBytes = 0;
  private readonly pieces: Uint8Array[] = [];
  private finishedBytes = 0;
  private block = Buffer.allocUnsafe(512);
  private position = 0;
  private readonly shapes: ShapeNode = { next: new Map() };
  private shapeCount = 0;

  get byteLength(): number {
    return this.finishedBytes + this.position;
  }

  /** The pieces, joined, are what `decodeSequence` reads. */
  sequence(): Uint8Array[] {
    return [header(false), ...this.finish()];
  }

  finish(): Uint8Array[] {
    this.endPiece();
    return this.pieces;
  }

  write(value: unknown): void {
    switch (typeof value) {
      case 'number':
        return this.number(value);
      case 'string':
        return this.string(value);
      case 'object':
        return value === null ? this.varint(Tag.null) : this.object(value);
      case 'boolean':
        return this.varint(value ? Tag.true : Tag.false);
      case 'undefined':
        return this.varint(Tag.undefined);
      case 'bigint':
        this.varint(Tag.bigint);
        return this.string(String(value));
      default:
        throw unsupportedValue(value);
    }
  }

  private number(value: number): void {
    if ((value | 0) !== value || Object.is(value, -0)) {
      this.varint(Tag.float);
      this.reserve(8);
      this.position = this.block.writeDoubleLE(value, this.position);
    } else if (value >= 0) {
      this.varint(value * 2);
    } else {
      this.tagged(Tag.negative, -value);
    }
  }

  private string(text: string): void {
    if (text.length < 64 && this.shortAscii(text)) return;
    const wellFormed = !/\p{Surrogate}/u.test(text);
    const encoding = wellFormed ? 'utf8' : 'utf16le';
    const bytes = Buffer.byteLength(text, encoding);
    this.tagged(wellFormed ? Tag.utf8 : Tag.utf16, bytes);
    this.reserve(bytes);
    this.position += this.block.write(text, this.position, encoding);
  }

  /** Ids and keys are mostly short, and a call into Node costs more than copying them here. */
  private shortAscii(text: string): boolean {
    this.reserve(text.length + 2);
    const { block, position } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127) return false;
      block[position + 2 + i] = code;
    }
    block[position] = Tag.utf8;
    block[position + 1] = text.length;
    this.position += text.length + 2;
    return true;
  }

  private object(value: object): void {
    if (Array.isArray(value)) {
      this.tagged(Tag.array, value.length);
      for (let i = 0; i < value.length; i++) this.write(value[i]);
    } else if (value instanceof Map) {
      this.tagged(Tag.map, value.size);
      for (const [key, entry] of value) {
        this.write(key);
        this.write(entry);
      }
    } else if (value instanceof Set) {
      this.tagged(Tag.set, value.size);
      for (const member of value) this.write(member);
    } else if (isTypedArray(value)) {
      this.typedArray(value);
    } else if (value instanceof Date) {
      this.varint(Tag.date);
      this.number(value.getTime());
    } else if (isPlainObject(value)) {
      this.record(value);
    } else {
      throw unsupportedValue(value);
    }
  }

  private record(record: Record<string, unknown>): void {
    const keys = Object.keys(record);
    let node = this.shapes;
    for (const key of keys) {
      let next = node.next.get(key);
      if (!next) node.next.set(key, (next = { next: new Map() }));
      node = next;
    }
    if (node.shape === undefined) {
      node.shape = this.shapeCount++;
      this.varint(Tag.newShape);
      this.write(keys);
    } else {
      this.tagged(Tag.knownShape, node.shape);
    }
    for (const key of keys) this.write(record[key]);
  }

  private typedArray(array: TypedArray): void {
    const name = array[Symbol.toStringTag];
    const kind = TYPED_ARRAYS.findIndex((type) => type.name === name);
    if (kind < 0) throw unsupportedValue(array);
    this.tagged(Tag.typedArray, kind);
    this.varint(array.length);
    while ((this.finishedBytes + this.position) % array.BYTES_PER_ELEMENT !== 0) this.varint(0);
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    if (bytes.length >= BULK_BYTES) {
      this.endPiece();
      this.pieces.push(bytes);
      this.finishedBytes += bytes.length;
      this.bulkBytes += bytes.length;
    } else {
      this.reserve(bytes.length);
      this.block.set(bytes, this.position);
      this.position += bytes.length;
    }
  }

  private tagged(tag: number, count: number): void {
    this.varint(tag);
    this.varint(count);
  }

  private varint(value: number): void {
    this.reserve(5);
    const { block } = this;
    let { position } = this;
    for (; value > 127; value >>>= 7) block[position++] = (value & 127) | 128;
    block[position++] = value;
    this.position = position;
  }

  private reserve(bytes: number): void {
    if (this.position + bytes <= this.block.length) return;
    this.endPiece();
    const written = this.finishedBytes - this.bulkBytes;
    this.block = Buffer.allocUnsafe(Math.max(bytes, Math.min(written + 512, LARGEST_BLOCK_BYTES)));
  }

  private endPiece(): void {
    if (this.position === 0) return;
    this.pieces.push(this.block.subarray(0, this.position));
    this.finishedBytes += this.position;
    this.block = this.block.subarray(this.position);
    this.position = 0;
  }
}
