import { TruncatedError, withReader } from './byte-reader';

type Bits = ((count: number) => number) & { bytesRead: number };

// The package's own stream decodes all that it is handed before it gives anything back, so its parts are used.
const bitsOf: (next: () => Buffer) => Bits = require('unbzip2-stream/lib/bit_iterator');
const bzip2: {
  header(bits: Bits): number;
  /** Decodes one block. Returns the checksum so far, or null at the end of a stream. */
  decompress(
    bits: Bits,
    put: (byte: number) => void,
    work: Int32Array,
    size: number,
    crc: number,
  ): number | null;
} = require('unbzip2-stream/lib/bzip2');

const LARGEST_BLOCK_BYTES = 900_000;
/** More than the largest block can take up when packed. */
const LOOK_AHEAD_BYTES = 1_000_000;

/** Reads streams that follow each other, as the parallel compressors write them. */
export function decodeBzip2(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  return withReader(packed, async function* (reader) {
    const queue: Buffer[] = [];
    async function refill(usedBytes: number): Promise<void> {
      const more = await reader.peek(usedBytes + LOOK_AHEAD_BYTES - reader.position);
      if (more.length > 0) queue.push(await reader.take(more.length));
    }
    await refill(0);
    const bits = bitsOf(() => {
      if (queue.length === 0) throw new TruncatedError();
      return queue.shift()!;
    });
    const work = new Int32Array(LARGEST_BLOCK_BYTES);
    while (bits.bytesRead < reader.position) {
      const blockBytes = bzip2.header(bits) * 100_000;
      for (let crc: number | null = 0; crc !== null;) {
        const block = new Output();
        crc = bzip2.decompress(bits, block.put, work, blockBytes, crc);
        yield block.bytes.subarray(0, block.length);
        await refill(bits.bytesRead);
      }
    }
  });
}

class Output {
  bytes = Buffer.allocUnsafe(LARGEST_BLOCK_BYTES);
  length = 0;

  readonly put = (byte: number): void => {
    if (this.length === this.bytes.length) this.bytes = Buffer.concat([this.bytes], this.length * 2);
    this.bytes[this.length++] = byte;
  };
}
