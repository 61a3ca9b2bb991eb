import { isAscii, isUtf8 } from 'node:buffer';
import { Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../shared/errors';
import { chunksOf, type StoredFile } from '../../shared/files/stored-file';
import type { ReadOptions } from '../options';
import * as encodings from './encoding';
import { UTF8, UTF8_MARK } from './encoding';
import { CR, LF, RowError } from './rows';

const HEAD_BYTES = 1 << 20;
const TYPICAL_GZIP_RATIO = 4;

const OTHER_FORMATS: [magic: RegExp, advice: string][] = [
  [/^504b0304/, 'is a zip archive or an Excel workbook; unpack it, or save the sheet as CSV'],
  [/^d0cf11e0/, 'is an Excel workbook; save the sheet as CSV'],
  [/^(425a683.314159|28b52ffd|fd377a585a|04224d18)/, 'is compressed, but not with gzip; unpack it first'],
  [/^.{514}7573746172(00|2020)/, 'is a tar archive; unpack it first'],
  [/^5041523115/, 'is Parquet, which is read only as it is: not with gzip or another --input-format'],
];

/** A file as UTF-8 text, whatever its compression and encoding. Offsets count the bytes of that text. */
export class TextFile {
  private constructor(
    readonly file: StoredFile,
    private readonly gzip: boolean,
    readonly encoding: string,
    /** The offset after any byte order mark. */
    readonly start: number,
    /** Exact if the file is seekable; otherwise an estimate that all workers share. */
    readonly length: number,
  ) {}

  static async open(file: StoredFile, options: ReadOptions): Promise<TextFile> {
    const gzip = (await file.read(0, Math.min(2, file.size))).toString('hex') === '1f8b';
    const head = await headOf(unpacked(file, gzip));
    const magic = head.toString('hex', 0, 512);
    const advice = OTHER_FORMATS.find(([pattern]) => pattern.test(magic))?.[1];
    if (advice) throw new InputError(`${file.name} ${advice}`);
    const encoding = await chooseEncoding(file, gzip, head, options);
    const start = head.subarray(0, 3).equals(UTF8_MARK) ? 3 : 0;
    const bytes = gzip ? await unpackedSize(file) : file.size;
    return new TextFile(file, gzip, encoding, start, /^utf-?16/i.test(encoding) ? bytes / 2 : bytes);
  }

  /** Whether offsets in the text are offsets in the file. */
  get seekable(): boolean {
    return !this.gzip && this.encoding === UTF8;
  }

  get description(): string {
    return this.gzip ? `gzip, ${this.encoding}` : this.encoding;
  }

  async *chunks(start: number): AsyncGenerator<Buffer> {
    if (this.seekable) return yield* chunksOf(this.file, start);
    const bytes = unpacked(this.file, this.gzip);
    let toSkip = start;
    for await (const chunk of this.encoding === UTF8 ? bytes : decoded(bytes, this.encoding)) {
      if (toSkip < chunk.length) yield chunk.subarray(toSkip);
      toSkip = Math.max(0, toSkip - chunk.length);
    }
  }

  /** The message, after the file and the line that an offset is on. */
  async locate(offset: number, message: string): Promise<string> {
    let line = 1;
    let left = offset;
    let previous = 0;
    for await (const chunk of this.chunks(0)) {
      const end = Math.min(left, chunk.length);
      for (let i = 0; i < end; previous = chunk[i++]) {
        if (chunk[i] === CR || (chunk[i] === LF && previous !== CR)) line++;
      }
      if ((left -= end) === 0) break;
    }
    return `${this.file.name}, line ${line}: ${message}`;
  }

  /** Runs work on this file, turning a RowError into an InputError with its line. */
  async locating<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw error instanceof RowError
        ? new InputError(await this.locate(error.offset, error.message))
        : error;
    }
  }
}

async function chooseEncoding(file: StoredFile, gzip: boolean, head: Buffer, options: ReadOptions) {
  const asked = options.encoding;
  const evident = encodings.markedEncoding(head) ?? encodings.unmarkedUtf16(head);
  if (evident) return evident;
  const wide = /^(utf-?(16|32)|ucs)/i.test(asked ?? '');
  if (!wide && encodings.isBinary(head)) {
    throw new InputError(`${file.name} is a binary file, not text, gzip or Parquet`);
  }
  const sample = head.length < HEAD_BYTES ? head : encodings.wholeLines(head);
  if (!asked) return encodings.detectEncoding(file.name, sample);
  // Among several files, --encoding is meant for those that need it.
  if (asked === UTF8 || !options.severalFiles || (wide && head.includes(0))) return asked;
  return (await staysUtf8(unpacked(file, gzip))) ? UTF8 : asked;
}

/** Judges by the first stretch that is not ASCII, wherever in the file that is. */
async function staysUtf8(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  async function* fromFirstHighByte() {
    let found = false;
    for await (const chunk of chunks) {
      if (found) yield chunk;
      else if ((found = !isAscii(chunk))) yield chunk.subarray(chunk.findIndex((byte) => byte >= 0x80));
    }
  }
  const head = await headOf(fromFirstHighByte());
  return isUtf8(head.length < HEAD_BYTES ? head : encodings.wholeLines(head));
}

async function headOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    pieces.push(chunk);
    if ((length += chunk.length) >= HEAD_BYTES) break;
  }
  return Buffer.concat(pieces, Math.min(length, HEAD_BYTES));
}

async function* unpacked(file: StoredFile, gzip: boolean): AsyncGenerator<Buffer> {
  if (!gzip) return yield* chunksOf(file);
  const packed = Readable.from(chunksOf(file), { highWaterMark: 1 });
  try {
    // Errors reach the loop over the last stream, so the callback has nothing to do.
    yield* pipeline(packed, createGunzip({ chunkSize: 1 << 20 }), () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    const fault = code === 'Z_BUF_ERROR' ? 'truncated' : 'damaged';
    throw new InputError(`${file.name} is a ${fault} gzip file (${message}); fetch or write it again`);
  }
}

/** gzip's last four bytes give the size, unless the file is huge or was joined from several. */
async function unpackedSize(file: StoredFile): Promise<number> {
  const stated = (await file.read(file.size - 4, file.size)).readUInt32LE();
  return stated > file.size ? stated : file.size * TYPICAL_GZIP_RATIO;
}

async function* decoded(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = (await encodings.loadIconv()).getDecoder(encoding as 'utf8');
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    yield Buffer.from(decoder.write(chunk));
  }
  // The UTF-16 decoders drop half a character silently; the replacement character has it reported.
  const halfCharacter = /^utf-?16/i.test(encoding) && length % 2 === 1;
  yield Buffer.from((decoder.end() ?? '') + (halfCharacter ? '\ufffd' : ''));
}
