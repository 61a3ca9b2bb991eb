// Rows as a program prints its objects, or as people draw them: `(1,2)`, `Edge(1,2,1)`, `('a', 'b')`, `Row(src=1, dst=2)`,
// `src=1 dst=2`, `{'src': 1, 'dst': 2}`, `a->b`, `1,2;`. Split at the separator alone, they would give ids such as `Edge(1`.
import { namedEnds } from './column-names';
import { BACKWARD_ARROW, FORWARD_ARROW, TWO_WAY_ARROW } from './direction';

export interface PrintedRow {
  /** One for each field, where it has one. */
  keys: (string | undefined)[];
  fields: string[];
}

export function printedRow(line: string): PrintedRow | undefined {
  // An item of a Markdown list.
  const [, bullet, text] = /^([-*•] )?(.*)$/s.exec(line.trim())!;
  const isListed = bullet !== undefined && /^[^,([{]+(, [^,]+)+$/.test(text);
  const fields = aroundArrow(text) ?? beforeFullStop(text) ?? (isListed ? text.split(', ') : undefined);
  return fields ? { keys: fields.map(() => undefined), fields } : record(text);
}

const ARROW = `${TWO_WAY_ARROW}(?![->])|${FORWARD_ARROW}|${BACKWARD_ARROW}`;
/** Bounded, so that a long line costs no long search. */
const END = String.raw`"[^"]*"|[^\t,;|"]{1,200}?`;
const STATEMENT = new RegExp(
  String.raw`^(${END})(?: *(${ARROW}) *| (-) )(${END})(?:(?: *[:=] *|(?<!\d), *| +)(-?\d[\d.]*)| (\[\w+=.*\]))? *;?$`,
);
const HAS_ARROW = new RegExp(`${ARROW}| - `);

/** The two ends with the arrow between them, and perhaps a weight. */
function aroundArrow(text: string): string[] | undefined {
  const [, src, arrow = '--', , dst, number, attributes = ''] =
    (HAS_ARROW.test(text) && STATEMENT.exec(text)) || [];
  if (src === undefined) return undefined;
  const isBroken = (end: string) => end[0] !== '"' && (isFragment(end) || HAS_ARROW.test(end));
  // In `x->y z`, `x--y 5` and `Song - Live,5`, the arrow is part of the first id.
  const hugsName = !text.includes(` ${arrow}`) && !text.includes(' - ') && dst.includes(' ');
  const isInId = hugsName || (/^-+$/.test(arrow) && number !== undefined && !/ -+ [^,]*$/.test(text));
  if (isBroken(src) || isBroken(dst) || isInId) return undefined;
  const weight = number ?? /\bweight="?([-\d.]+)/.exec(attributes)?.[1];
  const areWrapped = [src, dst].every((end) => /^\(.+\)$/.test(end));
  const bare = (end: string) => (areWrapped || end[0] === '"' ? end.slice(1, -1) : end);
  return [bare(src), arrow, bare(dst), ...(weight ? [weight] : [])];
}

/** `a,b;` and `1 2;`, where the mark at the end would be taken for the separator. */
function beforeFullStop(text: string): string[] | undefined {
  if (/^[^\s,;"([{]+(, ?[^\s,;"]+)+;$/.test(text)) return text.slice(0, -1).split(/, ?/);
  return /^\d+( +[\d.]+)+[;,]$/.test(text) ? text.slice(0, -1).split(/ +/) : undefined;
}

const WRAPPED = /^(?:[A-Za-z][\w.]*)?(?:\((.*)\)|\[(.*)\]|\{(.*)\}|<([^<>]*)>)[,;.]?$/;
const KEYED = /^\w+(?:=|: ?)[^\s=]+(?:[\s,;]+\w+(?:=|: ?)[^\s=]+)+$/;
const VALUE = String.raw`u?'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|(\{[^}]*\})|np\.\w+\('?([^')]*)'?\)`;
const fieldPattern = (key: string, bare: string) => `(?:${key})?(?:${VALUE}|(${bare}))`;
/** A colon is also part of many ids, so that way is tried first, and must give keys that name the ends. */
const [WITH_COLONS, WITH_EQUALS] = [String.raw`'?(\w+)'?: ?`, String.raw`(\w+)=`].map((key) => ({
  wrapped: new RegExp(String.raw`\s*${fieldPattern(key, '[^,]+')}\s*(?:,|$)`, 'gy'),
  bare: new RegExp(String.raw`${fieldPattern(key, String.raw`[^\s,;]+`)}[\s,;]*`, 'gy'),
}));

function record(text: string): PrintedRow | undefined {
  const inner = WRAPPED.exec(text)?.slice(1).join('');
  if (inner === undefined && !KEYED.test(text)) return undefined;
  const [withColons, withEquals] = [WITH_COLONS, WITH_EQUALS].map(({ wrapped, bare }) =>
    fieldsOf(inner ?? text, inner === undefined ? bare : wrapped),
  );
  const keys = withColons?.keys.filter((key) => key !== undefined) ?? [];
  if (keys.length === withColons?.keys.length && (namedEnds(keys) || text[0] === '{')) return withColons;
  return inner !== undefined || !withEquals?.keys.includes(undefined) ? withEquals : undefined;
}

function fieldsOf(text: string, field: RegExp): PrintedRow | undefined {
  const matches = [...text.matchAll(field)];
  const fields = matches.map(
    ([, , single, double, dictionary, numpy, bare]) =>
      bare?.trim() ?? dictionary ?? numpy ?? (single ?? double).replace(/\\(.)/g, '$1'),
  );
  const isWhole = matches.reduce((length, [match]) => length + match.length, 0) === text.length;
  const hasFragment = matches.some((match) => match[6] !== undefined && isFragment(match[6]));
  return isWhole && !hasFragment && fields.length > 1
    ? { keys: matches.map(([, key]) => key), fields }
    : undefined;
}

/** Whether a cell opens a bracket that it does not close, or the reverse. */
export function isFragment(cell: string): boolean {
  return /[([{][^)\]}]*$|^[^([{]*[)\]}]/.test(cell);
}
