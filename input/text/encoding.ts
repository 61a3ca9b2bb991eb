import { isAscii, isUtf8 } from 'node:buffer';
import { InputError, UsageError } from '../../shared/errors';
import { CR, LF } from './rows';

export const UTF8 = 'UTF-8';
export const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

const MARKS: [encoding: string, mark: Buffer][] = [
  [UTF8, UTF8_MARK],
  ['UTF-32LE', Buffer.from([0xff, 0xfe, 0, 0])],
  ['UTF-32BE', Buffer.from([0, 0, 0xfe, 0xff])],
  ['UTF-16LE', Buffer.from([0xff, 0xfe])],
  ['UTF-16BE', Buffer.from([0xfe, 0xff])],
];

export async function loadIconv() {
  return (await import('iconv-lite')).default;
}

/** The name to use for an --encoding value. */
export async function encodingNamed(name: string): Promise<string> {
  if (/^utf[-_]?8([-_]?(sig|bom))?$/i.test(name)) return UTF8;
  // GB18030 contains the other two, and files that claim them often use more.
  if (/^(gbk|gb2312|cp936)$/i.test(name)) return 'GB18030';
  const isKnown: boolean = (await loadIconv()).encodingExists(name);
  if (isKnown && !/^(hex|base64)$/i.test(name)) return name;
  throw new UsageError(`unknown encoding "${name}"; try utf-8, utf-16le, gbk or windows-1252`);
}

/** The encoding that a file's first bytes state, by a byte order mark. */
export function markedEncoding(head: Buffer): string | undefined {
  return MARKS.find(([, mark]) => mark.equals(head.subarray(0, mark.length)))?.[0];
}

/** The encoding that an XML file declares. Many that were saved again as UTF-8 still declare their old one. */
export async function xmlEncoding(sample: Buffer): Promise<string | undefined> {
  const name = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(sample.toString('latin1', 0, 200))?.[1];
  if (!name || /^utf/i.test(name) || (!isAscii(sample) && isUtf8(sample))) return undefined;
  return encodingNamed(name).catch(() => undefined);
}

/** UTF-16 without a mark shows in its line breaks and separators, which have a zero byte on one side only. */
export function unmarkedUtf16(head: Buffer): string | undefined {
  const bytes = head.subarray(0, 4096);
  if (!bytes.includes(0)) return undefined;
  return (['UTF-16LE', 'UTF-16BE'] as const).find((encoding) => {
    let ascii = 0;
    for (let i = 0; i + 1 < bytes.length; i += 2) {
      const unit = encoding === 'UTF-16LE' ? bytes.readUInt16LE(i) : bytes.readUInt16BE(i);
      if (isControl(unit)) return false;
      if (unit < 0x80) ascii++;
    }
    return ascii >= bytes.length / 16;
  });
}

function isControl(code: number): boolean {
  return code < 0x09 || (code > 0x0d && code < 0x1a);
}

export function isBinary(head: Buffer): boolean {
  const start = head.subarray(0, 4096);
  return (
    (start.includes(0) && !isUtf8(wholeLines(start))) || start.filter(isControl).length > start.length / 25
  );
}

/** Without a last line that may end in half a character. */
export function wholeLines(bytes: Buffer): Buffer {
  const end = Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR));
  if (end >= 0) return bytes.subarray(0, end);
  return bytes.subarray(0, bytes.findLastIndex((byte) => byte < 0x80) + 1);
}

/** The encoding of unmarked text. A legacy one is chosen only when the bytes are typical of it. */
export async function detectEncoding(name: string, sample: Buffer): Promise<string> {
  if (isAscii(sample) || isUtf8(sample)) return UTF8;
  const text = sample.toString('latin1');
  const runs = text.match(/[\x80-\xff]+/g)!;
  // Damaged UTF-8 is best reported at the line of the damage.
  const validRuns = runs.filter((run) => isUtf8(Buffer.from(run, 'latin1'))).length;
  if (validRuns >= runs.length / 2) return UTF8;
  const chinese = isTypicalChinese(text) && !(await loadIconv()).decode(sample, 'gb18030').includes('\ufffd');
  if (chinese) return 'GB18030';
  if (validRuns === 0 && isTypicalWestern(text, runs)) return 'Windows-1252';
  const line = text.slice(0, text.search(/[\x80-\xff]/)).split(/\r\n?|\n/).length;
  throw new InputError(
    `${name}, line ${line}: the text is not UTF-8 and its encoding is not certain; ` +
      'name it with --encoding (such as gbk, windows-1252, windows-1251, big5 or shift_jis)',
  );
}

function isTypicalChinese(text: string): boolean {
  const words = [...text.matchAll(/(?:[\x81-\xfe](?:[\x40-\xfe]|\d[\x81-\xfe]\d))+/g)];
  const characters = words.flatMap(([word]) => word.match(/[^]\d[^]\d|[^]{2}/g)!);
  const share = (pattern: RegExp) => characters.filter((one) => pattern.test(one)).length / characters.length;
  // Two accented letters in a row, as in "Conceição", also spell a Chinese character.
  const insideLatin = words.filter(
    ({ 0: word, index }) =>
      word.length === 2 && /[a-z]/i.test((text[index - 1] ?? '') + (text[index + 2] ?? '')),
  );
  // Korean uses the first half of the range of the common characters, and Cyrillic the rare ones.
  const couldBeKorean = new Set(characters).size >= 8 && share(/^[\xa1-\xc8]/) === 1;
  return (
    share(/^[\xa1-\xa3\xb0-\xf7][\xa1-\xfe]/) >= 0.8 &&
    share(/^[\xa1-\xa3\xb0-\xd7]/) >= 0.6 &&
    insideLatin.length <= words.length / 2 &&
    !couldBeKorean
  );
}

function isTypicalWestern(text: string, runs: string[]): boolean {
  const usual =
    /^[\x80\x85\x8a\x8c\x91-\x97\x99\x9a\x9c\x9e\xa0\xa1\xa3\xa7\xa9-\xab\xad\xae\xb0\xb4\xb7\xba\xbb\xbf-\xff]{1,3}$/;
  // In "d\x92Arc" the mark is an apostrophe; other punctuation inside a word is a letter of another code page.
  const markInsideWord = /[a-z][\x80\x85\x91\x93-\x95\x99\xa1\xa3\xa7\xa9\xbf][a-z]/i;
  const wordOfAccents = /(?<![a-z\x80-\xff])[\xc0-\xff]{2,}(?![a-z\x80-\xff])/i;
  return runs.every((run) => usual.test(run)) && !markInsideWord.test(text) && !wordOfAccents.test(text);
}
