import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../../shared/errors';
import { chunksOf } from '../../shared/files/stored-file';
import { firstBytes, headOf, type InputFile } from '../input-file';
import type { ReadOptions } from '../options';
import * as encodings from './encoding';
import { UTF8, UTF8_MARK } from './encoding';
import { CR, LF, RowError } from './rows';

const HEAD_BYTES = 1 << 20;
const BEGINNING_BYTES = 1 << 18;

const OTHER_FORMATS: [magic: RegExp, advice: string][] = [
  [/^d0cf11e0/, 'is an old or encrypted Excel workbook, which cannot be read; save it as xlsx or CSV'],
  [
    /^(377abcaf271c|526172211a07|04224d18|1f9d)/,
    'is packed with 7-Zip, RAR, LZ4 or compress; unpack it first',
  ],
  [
    /^(4f626a01|894844460d0a|53514c69746520666f726d6174203300)/,
    'is Avro, HDF5 or SQLite, which cannot be read; export its edges as Parquet or CSV',
  ],
  [
    /^(504b0304|5041523115|4152524f57310000)/,
    'is xlsx, Parquet or Arrow, not text; leave out --input-format',
  ],
  [/^.{514}7573746172(00|2020)/, 'is a tar archive among other files; end its name in .tar'],
];

type TextOptions = Pick<ReadOptions, 'encoding' | 'severalFiles'>;

/** A file as UTF-8 text, whatever its encoding. Offsets count the bytes of that text. */
export class TextFile {
  private constructor(
    readonly file: InputFile,
    readonly encoding: string,
    /** The offset after any byte order mark, and the Markdown fence that comes along when a text is copied. */
    readonly start: number,
    /** Exact if the file is seekable; otherwise an estimate that all workers share. */
    readonly length: number,
    /** Enough of the text to tell its format by. It may end anywhere, even within a character. */
    readonly beginning: string,
  ) {}

  static async open(file: InputFile, options: TextOptions): Promise<TextFile> {
    const head = await headOf(file, HEAD_BYTES);
    const magic = head.toString('hex', 0, 512);
    const advice = OTHER_FORMATS.find(([pattern]) => pattern.test(magic))?.[1];
    if (advice) throw new InputError(`${file.name} ${advice}`);
    const encoding = await chooseEncoding(file, head, options);
    const start = head.subarray(0, 3).equals(UTF8_MARK) ? 3 : 0;
    const bytes = head.subarray(start, BEGINNING_BYTES);
    const beginning =
      encoding === UTF8 ? bytes.toString() : (await encodings.loadIconv()).decode(bytes, encoding as 'utf8');
    const fence = /^`{3,} ?[\w-]*[\r\n]/.exec(beginning)?.[0].length ?? 0;
    return new TextFile(
      file,
      encoding,
      start + fence,
      /^utf-?16/i.test(encoding) ? file.length / 2 : file.length,
      beginning.slice(fence),
    );
  }

  /** Whether offsets in the text are offsets in a file that can be read anywhere. */
  get seekable(): boolean {
    return this.file.seekable !== undefined && this.encoding === UTF8;
  }

  get description(): string {
    return [...this.file.layers, this.encoding].join(', ');
  }

  async *chunks(start: number): AsyncGenerator<Buffer> {
    if (this.seekable) return yield* chunksOf(this.file.seekable!, start);
    const bytes = this.file.chunks();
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

async function chooseEncoding(file: InputFile, head: Buffer, options: TextOptions) {
  const asked = options.encoding;
  const evident = encodings.markedEncoding(head) ?? encodings.unmarkedUtf16(head);
  if (evident) return evident;
  const wide = /^(utf-?(16|32)|ucs)/i.test(asked ?? '');
  if (!wide && encodings.isBinary(head)) {
    throw new InputError(`${file.name} is a binary file, and in none of the formats that can be read`);
  }
  const sample = head.length < HEAD_BYTES ? head : encodings.wholeLines(head);
  if (!asked) return (await encodings.xmlEncoding(sample)) ?? encodings.detectEncoding(file.name, sample);
  // Among several files, --encoding is meant for those that need it.
  if (asked === UTF8 || !options.severalFiles || (wide && head.includes(0))) return asked;
  return (await staysUtf8(file.chunks())) ? UTF8 : asked;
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
  const head = await firstBytes(fromFirstHighByte(), HEAD_BYTES);
  return isUtf8(head.length < HEAD_BYTES ? head : encodings.wholeLines(head));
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
