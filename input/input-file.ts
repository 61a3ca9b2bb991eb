import { InputError } from '../shared/errors';
import { chunksOf, type StoredFile } from '../shared/files/stored-file';

export const CHUNK_BYTES = 1 << 20;
/** For what must be in memory at once because its reader jumps about in it. */
export const LARGEST_HELD_BYTES = 1 << 30;
const SHORT_BYTES = 64 << 20;

/** The columns that a table's folders or its log give to every row of one file. */
export type PartitionValues = [column: string, value: string | number | boolean | null][];

/** The content of an edge file or a vertex file: as it is stored, or as it comes out of its packing. */
export interface InputFile {
  /** For messages. A file in an archive is named as if the archive were a folder. */
  name: string;
  /** The stored bytes that it stands for, by which the work is shared out. */
  size: number;
  /** Of the content. Exact if that is `seekable`; otherwise an estimate that all workers share. */
  length: number;
  /** What it is packed in, from the outside in. */
  layers: string[];
  /** How many files of its archive are read, itself included. They share the limit on unpacking. */
  siblings?: number;
  /** The content, where any range of it can be read. */
  seekable?: StoredFile;
  /** The content from its start. */
  chunks(): AsyncGenerator<Buffer>;
  /** Its path below the folder or archive that the user named; absent if they named the file. */
  below?: string;
  /** It was not asked for, but lies beside files that were, as the log of their table. */
  isBeside?: boolean;
  partition?: PartitionValues;
  /** How to choose, should it hold several tables. */
  choice?: Choice;
}

export interface Choice {
  of: 'edges' | 'vertices';
  /** These are the edges, and no vertex file is given. */
  isAlone: boolean;
  /** What the user said with --member or --vertex-member. */
  member?: string;
  /** The path that has led here through archives, which starts a member's full name. */
  path: string;
}

export function plainFile(file: StoredFile): InputFile {
  const { name, size, below, isBeside } = file;
  return { name, size, below, isBeside, length: size, layers: [], ...contentOf(file) };
}

export function contentOf(file: StoredFile): Pick<InputFile, 'seekable' | 'chunks'> {
  return { seekable: file, chunks: () => chunksOf(file) };
}

/** The first bytes; fewer only if the file is shorter. */
export async function headOf(file: InputFile, length: number): Promise<Buffer> {
  return file.seekable?.read(0, Math.min(length, file.length)) ?? firstBytes(file.chunks(), length);
}

export async function firstBytes(chunks: AsyncIterable<Buffer>, most: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    pieces.push(chunk);
    if ((length += chunk.length) >= most) break;
  }
  return pieces.length === 1 ? pieces[0].subarray(0, most) : Buffer.concat(pieces, Math.min(length, most));
}

export function inMemory(name: string, bytes: Buffer): StoredFile {
  const read = async (start: number, end: number) => bytes.subarray(start, end);
  return { name, size: bytes.length, version: '', chunkBytes: CHUNK_BYTES, read };
}

/** A packed file of modest length is unpacked once, and not again for each look at it and each share of it. */
export async function heldIfShort(file: InputFile): Promise<InputFile> {
  if (file.seekable || file.size > SHORT_BYTES / 2) return file;
  const bytes = await firstBytes(file.chunks(), SHORT_BYTES + 1);
  if (bytes.length > SHORT_BYTES) return file;
  return { ...file, length: bytes.length, ...contentOf(inMemory(file.name, bytes)) };
}

/** The content with random access, for which a packed file is unpacked into memory. */
export async function seekableOf(file: InputFile): Promise<StoredFile> {
  if (file.seekable) return file.seekable;
  const bytes = await firstBytes(file.chunks(), LARGEST_HELD_BYTES + 1);
  if (bytes.length <= LARGEST_HELD_BYTES) return inMemory(file.name, bytes);
  throw new InputError(
    `${file.name} unpacks to more than the limit of 1 GiB for its format; unpack it first`,
  );
}
