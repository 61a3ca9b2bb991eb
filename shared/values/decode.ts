import { ClusterError } from '../errors';
import { compressor, FORMAT_VERSION, HEADER_BYTES, Tag } from './format';
import { setProperty, TYPED_ARRAYS, type TypedArray } from './kinds';

/** The value that `encodeValue` wrote. Its typed arrays may share memory with `bytes`. */
export function decodeValue<T>(bytes: Buffer): T {
  return decoderOf(bytes).read() as T;
}

/** The values that an `Encoder` wrote in a row. */
export function decodeSequence(bytes: Buffer): unknown[] {
  const values: unknown[] = [];
  for (const decoder = decoderOf(bytes); !decoder.isDone;) values.push(decoder.read());
  return values;
}

function decoderOf(bytes: Buffer): Decoder {
  if (bytes[0] !== FORMAT_VERSION) {
    throw new ClusterError(
      `values were stored in format ${bytes[0]}, which this release cannot read: upgrade it`,
    );
  }
  let body = bytes.subarray(HEADER_BYTES);
  if (bytes[1] === 1) body = compressor().uncompressSync(body);
  if (body.byteOffset % 8 !== 0) body = Buffer.from(new Uint8Array(body).buffer);
  return new Decoder(body);
}

class Decoder {
  private position = 0;
  private readonly shapes: string[][] = [];

  constructor(private readonly bytes: Buffer) {}

  get isDone(): boolean {
    return this.position === this.bytes.length;
  }

  read(): unknown {
    const head = this.varint();
    return (head & 1) === 0 ? head >>> 1 : this.tagged(head);
  }

  private tagged(tag: number): unknown {
    switch (tag) {
      case Tag.float:
        return this.bytes.readDoubleLE(this.skip(8));
      case Tag.utf8:
        return this.string('utf8');
      case Tag.array: {
        const array: unknown[] = [];
        for (let left = this.varint(); left > 0; left--) array.push(this.read());
        return array;
      }
      case Tag.map: {
        const map = new Map();
        for (let left = this.varint(); left > 0; left--) map.set(this.read(), this.read());
        return map;
      }
      case Tag.set: {
        const set = new Set();
        for (let left = this.varint(); left > 0; left--) set.add(this.read());
        return set;
      }
      case Tag.newShape:
        this.shapes.push(this.read() as string[]);
        return this.record(this.shapes.length - 1);
      case Tag.knownShape:
        return this.record(this.varint());
      case Tag.typedArray:
        return this.typedArray();
      case Tag.negative:
        return -this.varint();
      case Tag.undefined:
        return undefined;
      case Tag.null:
        return null;
      case Tag.false:
        return false;
      case Tag.true:
        return true;
      case Tag.utf16:
        return this.string('utf16le');
      case Tag.bigint:
        return BigInt(this.read() as string);
      case Tag.date:
        return new Date(this.read() as number);
      default:
        throw new ClusterError(`a value has the unknown tag ${tag}`);
    }
  }

  private string(encoding: BufferEncoding): string {
    const start = this.skip(this.varint());
    return this.bytes.toString(encoding, start, this.position);
  }

  private record(shape: number): Record<string, unknown> {
    const record = {};
    for (const key of this.shapes[shape]) setProperty(record, key, this.read());
    return record;
  }

  private typedArray(): TypedArray {
    const Type = TYPED_ARRAYS[this.varint()];
    const length = this.varint();
    const size = Type.BYTES_PER_ELEMENT;
    this.position = Math.ceil(this.position / size) * size;
    return new Type(
      this.bytes.buffer as ArrayBuffer,
      this.bytes.byteOffset + this.skip(length * size),
      length,
    );
  }

  /** Moves past some bytes and returns where they start. */
  private skip(bytes: number): number {
    this.position += bytes;
    if (this.position > this.bytes.length) throw new ClusterError('a value is cut short');
    return this.position - bytes;
  }

  private varint(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.skip(1)];
      value |= (byte & 127) << shift;
      if (byte < 128) return value >>> 0;
    }
  }
}
