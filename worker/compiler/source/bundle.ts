import { Script } from 'node:vm';
import { probesFor, withInsertions, type Insertion } from './probes';

/** A parser that has just been loaded takes one or two milliseconds for a thousand characters. */
const PARSED_WHOLE_UP_TO = 20_000;
const LONGEST_FILE = 200_000;
/** A package that has these words may bring callbacks of its own. */
const USES_GRAPHS = /sendMsg|aggregateMessages|require\("superstep"\)/;
/** esbuild puts a comment with the path before each file's code. */
const FILE_HEADING = /(?<=\n\n)\/\/ (?=\S.*\.\w+\n)/g;
/** A comment in code, but a syntax error in a template string that only looks like part of a bundle. */
const ONLY_IN_CODE = '/*${*/';
const LINE_END = /\r\n|[\n\r\u2028\u2029]/g;

/** A job's bundle, with probes in its functions. */
export class ProbedBundle {
  readonly code: string;
  private readonly insertions: Insertion[];

  constructor(private readonly source: string) {
    const sourceMap = source.lastIndexOf('\n//# sourceMappingURL=');
    const script = sourceMap < 0 ? source : source.slice(0, sourceMap);
    this.insertions = script.length <= PARSED_WHOLE_UP_TO ? probesFor(script) : probesForOwnFiles(script);
    this.code = withInsertions(source, this.insertions);
  }

  /** Where a position in `code` is in the source's line of the same number. All count from 1. */
  sourceColumn(line: number, column: number): number {
    const lineStart = line === 1 ? 0 : endOfLine(this.source, line - 1);
    let position = lineStart + column - 1;
    for (const { offset, text } of this.insertions) {
      if (offset >= lineStart && offset < position) position = Math.max(offset, position - text.length);
    }
    return position - lineStart + 1;
  }
}

/** Of a large bundle, only the job's own files are parsed, and not its data or unrelated packages. */
function probesForOwnFiles(script: string): Insertion[] {
  const headings = Array.from(script.matchAll(FILE_HEADING), ({ index }) => index);
  const starts = headings.length > 0 ? headings : [0];
  const insertions = starts.flatMap((start, i) => {
    const file = script.slice(start, starts[i + 1]);
    const isForeign = /^\/\/ .*(node_modules\/|\.json\n)/.test(file) && !USES_GRAPHS.test(file);
    if (isForeign || file.length > LONGEST_FILE) return [];
    const probes = probesFor(file, `${i}`).map(({ offset, text }) => ({ offset: start + offset, text }));
    return probes.length > 0 && start > 0 ? [{ offset: start, text: ONLY_IN_CODE }, ...probes] : probes;
  });
  try {
    new Script(withInsertions(script, insertions));
    return insertions;
  } catch {
    return [];
  }
}

function endOfLine(text: string, line: number): number {
  for (const end of text.matchAll(LINE_END)) if (--line === 0) return end.index + end[0].length;
  return text.length;
}
