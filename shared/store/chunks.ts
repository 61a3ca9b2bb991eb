// The stored form of a blob: chunks of at most CHUNK_BYTES, each behind a header (little-endian).
//
//   0  u32  CRC-32 of the blob's path, the chunk's index and everything from byte 4 on
//   4  u32  format version
//   8  f64  size of the whole blob
//
// With path and index in the checksum, an intact chunk in the wrong place counts as damaged too.
import type { FileHandle } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { ClusterError } from '../errors';
import { DamagedBlobError } from './blob-store';

const FORMAT_VERSION = 1;
const HEADER_BYTES = 16;
const CHUNK_BYTES = 2 ** 20;
export const STORED_CHUNK_BYTES = HEADER_BYTES + CHUNK_BYTES;

/** Enough to keep a link busy while the next checksum is computed. */
const CHUNKS_IN_FLIGHT = 8;

export const blobPath = (folder: string, name: string): string => `${folder}/${name}`;

export class ClosedFolderError extends ClusterError {
  constructor(folder: string) {
    super(`cannot write to ${folder}: it has expired or been removed`);
  }
}

/** Hands `write` each chunk, several at a time, as a header followed by views of the pieces. */
export async function writeChunks(
  path: string,
  pieces: readonly Uint8Array[],
  write: (index: number, parts: Uint8Array[]) => Promise<void>,
): Promise<void> {
  const size = pieces.reduce((sum, piece) => sum + piece.byteLength, 0);
  const payloads = cut(pieces);
  await forEachChunk(0, payloads.length, (index) => {
    const header = Buffer.allocUnsafe(HEADER_BYTES);
    header.writeUInt32LE(FORMAT_VERSION, 4);
    header.writeDoubleLE(size, 8);
    header.writeUInt32LE(checksum(path, index, [header.subarray(4), ...payloads[index]]), 0);
    return write(index, [header, ...payloads[index]]);
  });
}

/** Joins and checks the chunks that `read` finds. */
export async function readChunks(
  path: string,
  read: (index: number) => Promise<Buffer | null>,
): Promise<Buffer> {
  const first = verify(path, 0, await read(0));
  const size = first.readDoubleLE(8);
  // Never from the shared pool, so that typed arrays can be laid over it.
  const blob = Buffer.allocUnsafeSlow(size);
  first.copy(blob, 0, HEADER_BYTES);
  await forEachChunk(1, Math.ceil(size / CHUNK_BYTES), async (index) => {
    const chunk = verify(path, index, await read(index));
    if (chunk.readDoubleLE(8) !== size) throw damaged(path, index, 'belongs to another write');
    chunk.copy(blob, index * CHUNK_BYTES, HEADER_BYTES);
  });
  return blob;
}

/** The same for a file of chunks. They are read straight into the blob, since fresh memory costs more than the read. */
export async function readChunkFile(path: string, file?: FileHandle): Promise<Buffer> {
  if (!file) throw damaged(path, 0, 'is missing');
  const fileBytes = (await file.stat()).size;
  const chunks = Math.max(Math.ceil(fileBytes / STORED_CHUNK_BYTES), 1);
  const blob = Buffer.allocUnsafeSlow(Math.max(fileBytes - chunks * HEADER_BYTES, 0));
  let size = 0;
  await forEachChunk(0, chunks, async (index) => {
    const header = Buffer.alloc(HEADER_BYTES);
    const payload = blob.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
    const { bytesRead } = await file.readv([header, payload], index * STORED_CHUNK_BYTES);
    verify(path, index, header.subarray(0, bytesRead), payload);
    size ||= header.readDoubleLE(8);
    if (header.readDoubleLE(8) !== size) throw damaged(path, index, 'belongs to another write');
  });
  if (size !== blob.length) throw damaged(path, chunks, 'is missing');
  return blob;
}

function cut(pieces: readonly Uint8Array[]): Uint8Array[][] {
  const payloads: Uint8Array[][] = [[]];
  let room = CHUNK_BYTES;
  for (const piece of pieces) {
    for (let start = 0; start < piece.byteLength;) {
      if (room === 0) {
        payloads.push([]);
        room = CHUNK_BYTES;
      }
      const part = piece.subarray(start, start + room);
      payloads.at(-1)!.push(part);
      start += part.byteLength;
      room -= part.byteLength;
    }
  }
  return payloads;
}

function checksum(path: string, index: number, parts: Uint8Array[]): number {
  // Given an empty buffer, zlib may start over.
  return parts.reduce((crc, part) => (part.length > 0 ? crc32(part, crc) : crc), crc32(`${path}#${index}`));
}

/** `rest` is what follows `chunk`, if that was read apart. */
function verify(path: string, index: number, chunk: Buffer | null, ...rest: Buffer[]): Buffer {
  if (!chunk?.length) throw damaged(path, index, 'is missing');
  if (chunk.length < HEADER_BYTES) throw damaged(path, index, 'is cut short');
  const version = chunk.readUInt32LE(4);
  if (version !== FORMAT_VERSION) {
    throw damaged(path, index, `has format ${version}, and this release reads format ${FORMAT_VERSION}`);
  }
  if (chunk.readUInt32LE(0) !== checksum(path, index, [chunk.subarray(4), ...rest])) {
    throw damaged(path, index, 'fails its checksum');
  }
  return chunk;
}

function damaged(path: string, index: number, fault: string): DamagedBlobError {
  return new DamagedBlobError(`stored data is damaged: chunk ${index} of ${path} ${fault}`);
}

/** Stops at the first failure, but settles only when nothing is under way any more. */
export async function forEachChunk(
  from: number,
  to: number,
  visit: (index: number) => Promise<void>,
): Promise<void> {
  let next = from;
  const failures: unknown[] = [];
  const lane = async (): Promise<void> => {
    try {
      while (next < to && failures.length === 0) await visit(next++);
    } catch (error) {
      failures.push(error);
    }
  };
  await Promise.all(Array.from({ length: Math.min(CHUNKS_IN_FLIGHT, to - from) }, lane));
  if (failures.length > 0) throw failures[0];
}
