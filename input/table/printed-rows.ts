// Rows as a program prints its objects: `(1,2)`, `Edge(1,2,1)`, `('a', 'b')`, `Row(src=1, dst=2)`, `src=1 dst=2`, `a->b`.
// Split at the separator alone, they would give ids such as `Edge(1`.

const WRAPPED = /^(?:[A-Za-z]\w*)?(?:\((.*)\)|\[(.*)\]|\{(.*)\}|<([^<>]*)>)[,;.]?$/;
/** With spaces around the arrow and nothing at the end, the usual reading does as well, and is faster. */
const STATEMENT =
  /^([^\s,;]+?)(?:--?>|=>|→)([^\s,;>]+)$|^([^\s,;]+?) *(?:--?>|--) *([^\s,;]+);$|^(\d+) +(\d+);$/;
const KEYED = /^\w+=[^\s=]+(?:[\s,;]+\w+=[^\s=]+)+$/;
const FIELD = /(?:(\w+)=)?(?:u?'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|(\{[^}]*\})|([^,]+))/;
const IN_BRACKETS = new RegExp(String.raw`\s*${FIELD.source}\s*(?:,|$)`, 'gy');
const BARE = new RegExp(FIELD.source.replace('[^,]+', String.raw`[^\s,;]+`), 'g');

/** The fields, with their keys where they have any. Undefined if the line is no such row. */
export function printedRow(line: string): { keys: (string | undefined)[]; fields: string[] } | undefined {
  const text = line.trim();
  const ends = STATEMENT.exec(text)?.slice(1).filter(Boolean);
  if (ends && !ends.some(isFragment)) return { keys: [undefined, undefined], fields: ends };
  const inner = WRAPPED.exec(text)?.slice(1).join('');
  if (inner === undefined && !KEYED.test(text)) return undefined;
  const matches = [...(inner ?? text).matchAll(inner === undefined ? BARE : IN_BRACKETS)];
  const fields = matches.map(([, , single, double, dictionary, bare]) =>
    bare === undefined ? (dictionary ?? (single ?? double).replace(/\\(.)/g, '$1')) : bare.trim(),
  );
  const isWhole =
    inner === undefined || matches.reduce((length, [match]) => length + match.length, 0) === inner.length;
  const hasFragment = matches.some((match) => match[5] !== undefined && isFragment(match[5]));
  return isWhole && !hasFragment && fields.length > 1
    ? { keys: matches.map(([, key]) => key), fields }
    : undefined;
}

/** Whether a cell opens a bracket that it does not close, or the reverse. */
export function isFragment(cell: string): boolean {
  return /[([{][^)\]}]*$|^[^([{]*[)\]}]/.test(cell);
}
