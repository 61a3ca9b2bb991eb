import { Readable, pipeline, type Transform } from 'node:stream';
import { InputError, SuperstepError, messageOf } from '../../shared/errors';
import { CHUNK_BYTES, type InputFile } from '../input-file';
import { TruncatedError } from './byte-reader';

export type Decode = (packed: AsyncIterable<Buffer>) => AsyncIterable<Buffer>;

export interface Compression {
  name: string;
  /** Of the first bytes, in hexadecimal. */
  magic: RegExp;
  decoder(): Decode;
}

/** Graphs shrink by a factor of 3 to 50. Far beyond that, a file is made to exhaust whoever unpacks it. */
const HIGHEST_RATIO = 250;
const ALWAYS_UNPACKED_BYTES = 64 << 20;
/** Small, so that what a decoder has been handed is close to what it has used. */
const PIECE_BYTES = 1 << 16;
const TYPICAL_RATIO = 4;

const zlib = () => require('node:zlib') as typeof import('node:zlib');

export const GZIP: Compression = {
  name: 'gzip',
  magic: /^1f8b/,
  decoder: () => (packed) => through(packed, zlib().createGunzip({ chunkSize: CHUNK_BYTES })),
};
export const BZIP2: Compression = {
  name: 'bzip2',
  magic: /^425a683[1-9](314159265359|177245385090)/,
  decoder: () => (require('./bzip2') as typeof import('./bzip2')).decodeBzip2,
};
export const XZ: Compression = {
  name: 'xz',
  magic: /^fd377a585a00/,
  decoder: () => (require('./xz') as typeof import('./xz')).decodeXz,
};
export const ZSTD: Compression = {
  name: 'zstd',
  // The parallel compressor starts with a frame that readers skip.
  magic: /^(28b52ffd|5.2a4d18)/,
  decoder: () => (require('./zstd') as typeof import('./zstd')).decodeZstd,
};

export const COMPRESSIONS = [GZIP, BZIP2, XZ, ZSTD];

export const inflate: Decode = (packed) =>
  through(packed, zlib().createInflateRaw({ chunkSize: CHUNK_BYTES }));

function through(packed: AsyncIterable<Buffer>, decoder: Transform): AsyncIterable<Buffer> {
  // Errors reach the loop over the last stream, so the callback has nothing to do.
  return pipeline(Readable.from(packed, { highWaterMark: 1 }), decoder, () => {});
}

export function checkRatio(
  { name, siblings = 1 }: InputFile,
  unpackedBytes: number,
  packedBytes: number,
): void {
  if (unpackedBytes <= Math.max(ALWAYS_UNPACKED_BYTES / siblings, packedBytes * HIGHEST_RATIO)) return;
  throw new InputError(
    `${name} unpacks to more than ${HIGHEST_RATIO} times its size, which is the limit beyond 64 MiB; ` +
      'if you trust it, unpack it first',
  );
}

export async function decompressed(file: InputFile, compression: Compression): Promise<InputFile> {
  return {
    ...file,
    length: (compression === GZIP && (await statedLength(file))) || file.length * TYPICAL_RATIO,
    layers: [...file.layers, compression.name],
    seekable: undefined,
    chunks: unpacking(file, compression.name, compression.decoder()),
  };
}

/** gzip's last four bytes give the length, unless the file is huge or was joined from several. */
async function statedLength({ seekable, length }: InputFile): Promise<number> {
  const stated = seekable && length >= 4 ? (await seekable.read(length - 4, length)).readUInt32LE() : 0;
  return stated > length ? stated : 0;
}

/** The content of a packed file, in chunks of one size whatever the decoder and the timing. */
export function unpacking(file: InputFile, kind: string, decode: Decode): InputFile['chunks'] {
  // Working out a file's layout takes several looks at its start.
  let kept: WeakRef<Buffer> | undefined;
  return async function* () {
    const first = kept?.deref();
    if (first) yield first;
    if (first && first.length < CHUNK_BYTES) return;
    let count = 0;
    for await (const chunk of evenChunks(guarded(file, kind, decode))) {
      if (count++ === 0) kept = new WeakRef(chunk);
      if (count > 1 || !first) yield chunk;
    }
  };
}

async function* guarded(file: InputFile, kind: string, decode: Decode): AsyncGenerator<Buffer> {
  let [packedBytes, unpackedBytes] = [0, 0];
  async function* pieces() {
    for await (const chunk of file.chunks()) {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
        packedBytes += Math.min(PIECE_BYTES, chunk.length - at);
        yield chunk.subarray(at, at + PIECE_BYTES);
      }
    }
  }
  try {
    for await (const chunk of decode(pieces())) {
      // The stored size bounds all layers together.
      checkRatio(file, (unpackedBytes += chunk.length), Math.min(packedBytes, file.size));
      yield chunk;
    }
  } catch (error) {
    throw damaged(file.name, kind, error);
  }
}

/** What a decoder threw, as an error for the user. */
export function damaged(name: string, kind: string, error: unknown): SuperstepError {
  if (error instanceof SuperstepError) return error;
  const isCut = error instanceof TruncatedError || (error as NodeJS.ErrnoException).code === 'Z_BUF_ERROR';
  return new InputError(
    `${name} is a ${isCut ? 'truncated' : 'damaged'} ${kind} file (${messageOf(error)}); fetch or write it again`,
    { cause: error },
  );
}

async function* evenChunks(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let pieces: Buffer[] = [];
  let length = 0;
  for await (let chunk of chunks) {
    while (length + chunk.length >= CHUNK_BYTES) {
      yield Buffer.concat([...pieces, chunk], CHUNK_BYTES);
      chunk = chunk.subarray(CHUNK_BYTES - length);
      [pieces, length] = [[], 0];
    }
    pieces.push(chunk);
    length += chunk.length;
  }
  if (length > 0) yield Buffer.concat(pieces);
}
