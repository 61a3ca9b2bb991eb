import { InputError } from '../../shared/errors';
import type { StoredFile } from '../../shared/files/stored-file';
import { contentOf, heldIfShort, type InputFile } from '../input-file';
import { checkEntryCount, memberPath, type Member } from './archive';
import { ByteReader, TruncatedError, withReader } from './byte-reader';
import { damaged } from './compression';

const BLOCK_BYTES = 512;
const LONGEST_HEADER_BYTES = 1 << 20;

interface Entry {
  path: string;
  start: number;
  length: number;
}

type ReadRange = (start: number, length: number) => Promise<Buffer>;

export async function tarMembers(archive: InputFile): Promise<Member[]> {
  const file = (await heldIfShort(archive)).seekable;
  const listing = file ? entriesOf(archive.name, rangesOf(file)) : streamedEntries(archive);
  const entries = await listing.catch((error) => {
    throw damaged(archive.name, 'tar', error);
  });
  const total = entries.reduce((sum, { length }) => sum + length, 0);
  return entries.map(({ path, start, length }) => ({
    path,
    length,
    size: length && Math.ceil((length / total) * archive.size),
    ...(file
      ? contentOf({ ...file, size: length, read: (from, to) => file.read(start + from, start + to) })
      : { chunks: () => streamedRange(archive, start, length) }),
  }));
}

function rangesOf(file: StoredFile): ReadRange {
  return async (start, length) => {
    if (start + length > file.size) throw new TruncatedError();
    return file.read(start, start + length);
  };
}

async function streamedEntries(archive: InputFile): Promise<Entry[]> {
  const reader = new ByteReader(archive.chunks());
  try {
    const entries = await entriesOf(archive.name, async (start, length) => {
      await reader.skip(start - reader.position);
      return reader.take(length);
    });
    // The packing's checksum comes last.
    for (let rest; (rest = (await reader.peek(1 << 20)).length) > 0;) await reader.skip(rest);
    return entries;
  } finally {
    await reader.close();
  }
}

function streamedRange(archive: InputFile, start: number, length: number): AsyncGenerator<Buffer> {
  return withReader(archive.chunks(), async function* (reader) {
    await reader.skip(start);
    yield* reader.pieces(length);
  });
}

/** The regular files, in the forms of POSIX and GNU. Links, folders and devices are passed over. */
async function entriesOf(name: string, read: ReadRange): Promise<Entry[]> {
  const entries: Entry[] = [];
  /** What an extended header says of the entry after it. */
  let extended = new Map<string, string>();
  for (let at = 0, count = 1; ; count++) {
    const header = await read(at, BLOCK_BYTES);
    if (header.every((byte) => byte === 0)) return entries;
    checkEntryCount(name, count);
    checkSum(header);
    const type = String.fromCharCode(header[156]);
    const start = at + BLOCK_BYTES;
    const length = Number(extended.get('size') ?? numberAt(header, 124, 12));
    if (!Number.isSafeInteger(length) || length < 0) throw new Error('an entry has no size');
    at = start + Math.ceil(length / BLOCK_BYTES) * BLOCK_BYTES;
    if (type === 'x' || type === 'L') {
      if (length > LONGEST_HEADER_BYTES) throw new Error('a header is above the limit of 1 MiB');
      const text = (await read(start, length)).toString();
      if (type === 'L') extended.set('path', text.split('\0')[0]);
      for (const [, key, value] of text.matchAll(/^\d+ ([\w.]+)=(.*)$/gm)) extended.set(key, value);
    } else if (type !== 'K') {
      const path = memberPath(extended.get('path') ?? pathOf(header));
      if (type === 'S' || [...extended.keys()].some((key) => key.startsWith('GNU.sparse'))) {
        throw new InputError(`${name}/${path} is a sparse file, which cannot be read; unpack it first`);
      }
      if ('0\x007'.includes(type) && !path.endsWith('/')) entries.push({ path, start, length });
      extended = new Map();
    }
  }
}

function pathOf(header: Buffer): string {
  const prefix = textAt(header, 257, 6) === 'ustar' ? textAt(header, 345, 155) : '';
  return (prefix && `${prefix}/`) + textAt(header, 0, 100);
}

function textAt(header: Buffer, start: number, length: number): string {
  return header.toString('utf8', start, start + length).split('\0')[0];
}

/** In octal digits or, from 8 GiB on, in bytes after a mark. */
function numberAt(header: Buffer, start: number, length: number): number {
  if (header[start] !== 0x80) return Number(`0o0${textAt(header, start, length).trim()}`);
  return header.subarray(start + 1, start + length).reduce((sum, byte) => sum * 256 + byte, 0);
}

function checkSum(header: Buffer): void {
  const sum = header.reduce((total, byte, i) => total + (i >= 148 && i < 156 ? 0x20 : byte), 0);
  if (sum !== numberAt(header, 148, 8)) throw new Error("a header's checksum is wrong");
}
