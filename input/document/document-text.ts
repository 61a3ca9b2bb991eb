import { InputError } from '../../shared/errors';
import { UTF8 } from '../text/encoding';
import type { TextFile } from '../text/text-file';

/** A document is held whole by each reader, and a string ends at 512 MiB. */
const LARGEST_DOCUMENT_BYTES = 500 << 20;
const LONGEST_LINE = 16 << 20;

export const DEEPEST_NESTING = 100;
export const TOO_DEEP = `the nesting is deeper than the limit of ${DEEPEST_NESTING} levels`;

/** A fault in a document. Its file's name is added when it is reported. */
export class DocumentError extends Error {
  constructor(
    message: string,
    public line?: number,
  ) {
    super(message);
  }
}

export function reported(name: string, error: unknown): unknown {
  if (!(error instanceof DocumentError)) return error;
  return new InputError(`${name}${error.line === undefined ? '' : `, line ${error.line}`}: ${error.message}`);
}

/** The text in pieces, checked against its encoding, and without a Markdown fence at its end. */
export async function* piecesOf(text: TextFile, mostBytes = LARGEST_DOCUMENT_BYTES): AsyncGenerator<string> {
  const tooLarge = () =>
    new DocumentError(
      'the file is larger than the limit of 500 MiB for its format; export it as CSV or Parquet',
    );
  const invalid = () =>
    new DocumentError(`the text is not valid ${text.encoding}; name its encoding with --encoding`);
  if (text.seekable && text.length > mostBytes) throw tooLarge();
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (chunk?: Buffer) => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw invalid();
    }
  };
  let length = 0;
  let last = '';
  for await (const chunk of text.chunks(text.start)) {
    if ((length += chunk.length) > mostBytes) throw tooLarge();
    if (chunk.includes(0)) throw new DocumentError('there is a zero byte; the file is binary or damaged');
    const piece = decode(chunk);
    if (text.encoding !== UTF8 && piece.includes('\ufffd')) throw invalid();
    if (last !== '') yield last;
    last = piece;
  }
  decode();
  const trimmed = last.trimEnd();
  yield trimmed.endsWith('\n```') ? trimmed.slice(0, -3) : last;
}

export async function wholeText(text: TextFile): Promise<string> {
  let whole = '';
  for await (const piece of piecesOf(text)) whole += piece;
  return whole;
}

/** Visits each line, empty ones too, until `visit` returns false. A DocumentError that it throws gets the line. */
export async function visitLines(
  text: TextFile,
  visit: (line: string) => boolean | void,
  mostBytes?: number,
): Promise<void> {
  let number = 0;
  const goesOn = (line: string) => {
    try {
      number++;
      return visit(line.trim()) !== false;
    } catch (error) {
      if (error instanceof DocumentError) error.line ??= number;
      throw error;
    }
  };
  let rest = '';
  for await (const piece of piecesOf(text, mostBytes)) {
    // A CR at the end may be the first half of a line break.
    const lines = (rest + piece).split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop()!;
    if (!lines.every(goesOn)) return;
    if (rest.length > LONGEST_LINE)
      throw new DocumentError('the line is longer than the limit of 16 MiB', number + 1);
  }
  if (rest !== '') goesOn(rest);
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++)
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) line++;
  return line;
}
