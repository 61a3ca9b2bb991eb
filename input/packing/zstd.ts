import { Decompress } from 'fzstd';
import { withReader, type ByteReader } from './byte-reader';

const xxhash: typeof import('xxhash-wasm', {
  with: { 'resolution-mode': 'import' },
}).default = require('xxhash-wasm');

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
/** The zstd command has the same limit. */
const LARGEST_WINDOW_BYTES = 128 << 20;
const LARGEST_BLOCK_BYTES = 128 << 10;
const REPEATED_BYTE_BLOCK = 1;

let hashes: ReturnType<typeof xxhash> | undefined;

/** fzstd checks no checksum and bounds no memory, so the frames are walked here and it gets a block at a time. */
export function decodeZstd(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  return withReader(packed, async function* (reader) {
    while (!(await reader.isAtEnd())) {
      const magic = await reader.take(4);
      if (magic.readUInt32LE() === FRAME_MAGIC) yield* frame(reader, magic);
      else if (magic.readUInt32LE() >>> 4 !== SKIPPABLE_MAGIC) throw new Error('a frame has no header');
      else await reader.skip((await reader.take(4)).readUInt32LE());
    }
  });
}

async function* frame(reader: ByteReader, magic: Buffer): AsyncGenerator<Buffer> {
  const [flags] = await reader.take(1);
  if (flags & 3) throw new Error('it needs a dictionary');
  const isOneSegment = Boolean(flags & 0x20);
  const lengthBytes = [Number(isOneSegment), 2, 4, 8][flags >> 6];
  const rest = await reader.take(lengthBytes + Number(!isOneSegment));
  const windowBytes = isOneSegment
    ? rest.reduceRight((sum, byte) => sum * 256 + byte, 0)
    : 2 ** (10 + (rest[0] >> 3));
  if (windowBytes > LARGEST_WINDOW_BYTES) throw new Error('its window is above the limit of 128 MiB');

  const hash = (await (hashes ??= xxhash())).create64();
  const blocks: Buffer[] = [];
  const decoder = new Decompress((block) => {
    hash.update(block);
    blocks.push(Buffer.from(block.buffer, block.byteOffset, block.length));
  });
  decoder.push(Buffer.concat([magic, Buffer.of(flags), rest]));
  for (let isLast = false; !isLast;) {
    const header = await reader.take(3);
    const [type, length] = [(header[0] >> 1) & 3, header.readUIntLE(0, 3) >> 3];
    if (length > LARGEST_BLOCK_BYTES) throw new Error('a block is too long');
    isLast = Boolean(header[0] & 1);
    const content = await reader.take(type === REPEATED_BYTE_BLOCK ? 1 : length);
    const checksum = await reader.take(isLast && flags & 4 ? 4 : 0);
    decoder.push(Buffer.concat([header, content, checksum]), isLast);
    if (checksum.length > 0 && checksum.readUInt32LE() !== Number(hash.digest() & 0xffffffffn)) {
      throw new Error('its checksum is wrong');
    }
    yield* blocks.splice(0);
  }
}
