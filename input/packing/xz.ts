import { crc32 } from 'node:zlib';
import { XzReadableStream } from 'xz-decompress';
import { TruncatedError, withReader, type ByteReader } from './byte-reader';

const FOOTER_BYTES = 12;
const WINDOW_BYTES = 1 << 16;

// The package lets one stream be open at a time, to bound its memory. A reader that looks up a line number while
// it reads would wait for itself.
Object.assign(XzReadableStream, { _contextMutex: { acquire() {}, release() {} } });

/** The package stops after one stream, so a file that was joined from several is cut at their footers. */
export function decodeXz(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  return withReader(packed, async function* (reader) {
    while (!(await reader.isAtEnd())) {
      const stream = new XzReadableStream(oneStream(reader)).getReader();
      try {
        for (let next; !(next = await stream.read()).done;) {
          yield Buffer.from(next.value.buffer, next.value.byteOffset, next.value.length);
        }
      } finally {
        // This fails if the decoder has run ahead to the end, and so has let go of its memory already.
        await stream.cancel().catch(() => {});
      }
      for (let zeros; (zeros = leadingZeros(await reader.peek(WINDOW_BYTES))) > 0;) await reader.take(zeros);
    }
  });
}

function oneStream(reader: ByteReader): ReadableStream<Uint8Array> {
  return new ReadableStream(
    {
      async pull(controller) {
        const window = await reader.peek(WINDOW_BYTES);
        const end = footerEnd(window);
        if (end === undefined && window.length < WINDOW_BYTES) throw new TruncatedError();
        controller.enqueue(await reader.take(end ?? WINDOW_BYTES - FOOTER_BYTES));
        if (end !== undefined) controller.close();
      },
    },
    { highWaterMark: 0 },
  );
}

/** A footer is a checksum, the six bytes that it covers, and "YZ". */
function footerEnd(bytes: Buffer): number | undefined {
  for (let at = bytes.indexOf('YZ', FOOTER_BYTES - 2); at >= 0; at = bytes.indexOf('YZ', at + 1)) {
    if (crc32(bytes.subarray(at - 6, at)) === bytes.readUInt32LE(at - 10)) return at + 2;
  }
  return undefined;
}

function leadingZeros(bytes: Buffer): number {
  const first = bytes.findIndex((byte) => byte !== 0);
  return first < 0 ? bytes.length : first;
}
