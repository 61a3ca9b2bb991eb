// A traced value is JSON text, which may be cut short. So it is taken apart by its tokens, and never parsed.
import { clipped, roundedText } from '../format';

const TOKENS = /"(?:[^"\\]|\\.)*"?|[{}[\],:]|[^{}[\],:"]+/g;
const MOST_LINES = 3;
const LINE_LENGTH = 18;

/** The members of a record or a map, each as `key: value`. Any other value is its one member. */
export function membersOf(json: string, digits: number): string[] {
  const tokens = roundedText(json, digits).match(TOKENS) ?? [];
  const isObject = tokens[0] === '{' && tokens[1] !== '}';
  const members = [''];
  let depth = 0;
  tokens.forEach((token, i) => {
    if (token === '}' || token === ']') depth--;
    const isOuter = isObject && (depth === 0 || (depth === 1 && token === ','));
    if (token === '{' || token === '[') depth++;
    if (isOuter && token === ',') members.push('');
    if (isOuter) return;
    const isPlainKey = tokens[i + 1] === ':' && /^"[\w.-]+"$/.test(token);
    members[members.length - 1] += isPlainKey
      ? token.slice(1, -1)
      : /^[,:]$/.test(token)
        ? `${token} `
        : token;
  });
  return members;
}

/** For a label in the drawing. The tables and tooltips have values in full. */
export function labelLines(values: string[]): string[] {
  const members = values.map((json) => membersOf(json, 3));
  const isSimple = values.every((json) => !json.startsWith('{'));
  const lines = isSimple ? [members.join(', ')] : members.flat();
  const shown =
    lines.length > MOST_LINES
      ? [...lines.slice(0, MOST_LINES - 1), `+${lines.length - MOST_LINES + 1} more`]
      : lines;
  return shown.map((line) => clipped(line.replaceAll('Infinity', '∞'), isSimple ? 14 : LINE_LENGTH));
}
