import { startsAsPython } from '../document/python-literal';
import { namedEnds } from '../table/column-names';
import type { Row } from '../text/rows';
import type { Source } from './format';
import { looksLikeMetis, metisHeader } from './metis-header';

// How each format is told from the others. This is kept apart from the readers, which load only when needed.

const DIMACS_PROBLEM = /^p\s+([a-z]+)\s+(\d+)\s+(\d+)$/;

export function isParquet(head: Buffer, ending: string): boolean {
  // The fifth byte starts a binary header, which tells it from a list that starts with the gene PAR1.
  return head.toString('latin1', 0, 4) === 'PAR1' && (ending === 'parquet' || head[4] === 0x15);
}

/** The file form has a name at its start, and the stream form a mark before each message. */
export function isArrow(head: Buffer): boolean {
  return /^(4152524f57310000|ffffffff......00)/.test(head.toString('hex', 0, 8));
}

/** Without the spaces and the comments, of any format, that the text starts with. */
export function afterComments(text: string): string {
  return after(/\s+|(#|%|~\s|\/\/).*|\/\*[^]*?\*\/|<!--[^]*?-->/y, text);
}

function after(repeated: RegExp, text: string): string {
  let start = 0;
  while (repeated.test(text)) start = repeated.lastIndex;
  return text.slice(start);
}

export function xmlRoot(text: string): string | undefined {
  const prolog = /\s+|<\?[^>]*>|<!--[^]*?-->|<!DOCTYPE[^[>]*(\[[^]*?\]\s*)?>/y;
  return /^<(?:\w+:)?(\w+)[\s>]/.exec(after(prolog, text))?.[1];
}

export function isGml(text: string, ending: string): boolean {
  const hasHeading = ending === 'gml' || /^(Creator|Version|comment)\s/.test(text);
  return /^graph\s*\[/.test(text) || (hasHeading && /(^|\s)graph\s*\[/.test(text));
}

export function isDot(text: string, ending: string): boolean {
  const heading = /^(strict\s+)?(di)?graph(?!\w)/i.exec(text)?.[0];
  if (!heading) return false;
  const rest = afterComments(text.slice(heading.length)).replace(
    /^("(\\.|[^"\\]){0,999}"|[\p{L}\d_.-]+)/u,
    '',
  );
  return ending === 'dot' || ending === 'gv' || afterComments(rest).startsWith('{');
}

export function isTntp(text: string): boolean {
  return /^<(NUMBER OF \w+|FIRST THRU NODE|END OF METADATA|TOTAL OD FLOW)>/i.test(text);
}

/** Unlike JSON Lines, whose first line is a row and nothing more. */
export function isJsonDocument(text: string, ending: string): boolean {
  if (/^\[\s*(\{\s*["}]|\[\s*["\d[-]|\]\s*$|\{?\s*$)/.test(text)) return true;
  if (startsAsPython(text) && !/^\{\s*"/.test(text)) return true;
  if (!/^\{\s*"/.test(text) || ending === 'jsonl' || ending === 'ndjson') return false;
  const line = /^[^\r\n]*/.exec(text)![0].trimEnd();
  const rest = text
    .slice(line.length)
    .trimStart()
    .replace(/^```\s*$/, '');
  if (rest !== '') return !line.endsWith('}') || /^[,\]}]/.test(rest);
  try {
    return !isRow(JSON.parse(line.replace(/\bNaN\b|-?\bInfinity\b/g, '0')));
  } catch {
    return true;
  }
}

/** Whether a file's only object is one edge or one vertex, and not a whole graph or table. */
function isRow(object: Record<string, unknown>): boolean {
  const plain = Object.keys(object).filter((key) => typeof object[key] !== 'object');
  if (namedEnds(plain)) return true;
  const isTable = (value: unknown) => Array.isArray(value) && typeof value[0] === 'object';
  const isGraph = ['nodes', 'elements', 'graph'].some((key) => typeof object[key] === 'object');
  return plain.length > 0 && !isGraph && (plain.includes('id') || !Object.values(object).some(isTable));
}

export async function isJsonLines(source: Source): Promise<boolean> {
  const text = (await source.lines()).find((line) => !line.isComment)?.text.trim() ?? '';
  const isArrayRow = /^\[\s*["\d-][^,]*,/.test(text) && /\],?$/.test(text);
  return isArrayRow || /^\{\s*("|\}|$)/.test(text);
}

export async function isMatrixMarket(source: Source): Promise<boolean> {
  return /^\s*%+\s*MatrixMarket\b/i.test((await source.lines())[0]?.text ?? '');
}

export async function isDimacs(source: Source): Promise<boolean> {
  return dimacsProblem(await source.lines()) !== undefined;
}

/** The first line that is no comment, if it states a DIMACS problem. */
export function dimacsProblem(lines: Row[]) {
  const row = lines.find((line) => !line.isComment && !/^\s*c/.test(line.text));
  const [, kind, vertices, edges] = DIMACS_PROBLEM.exec(row?.text.trim() ?? '') ?? [];
  return row && kind ? { row, kind, vertices, edges } : undefined;
}

export async function isMetis(source: Source, ending: string): Promise<boolean> {
  if (!metisHeader((await source.lines()).find((line) => !line.isComment)?.text ?? '')) return false;
  const { bytes, isWholeFile } = await source.sample();
  return looksLikeMetis(bytes.toString(), isWholeFile, /^(graph|metis|mgraph|chaco)$/.test(ending));
}
