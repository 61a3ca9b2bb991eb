/**
 * A fenced block of a page. The words after its language, which readers do not see, say how it is tested:
 *
 * - `file=NAME` saves the block instead of running it.
 * - `output` or `stderr` marks what the block before it prints: all of its standard output, or lines among
 *   its standard error. `...` stands for any text.
 * - `status=N` is the exit status, when that is not 0.
 * - `cluster` runs it beside a cluster that has 127.0.0.1:7470 for its master and the folder for `data://`.
 * - `not-run` is for what another suite runs, or what needs more than this machine.
 */
export interface Block {
  line: number;
  language: string;
  marks: Map<string, string>;
  code: string;
}

const KNOWN_MARKS = ['file', 'output', 'stderr', 'status', 'cluster', 'not-run'];
const SAME_LANGUAGE = { bash: 'sh', shell: 'sh', typescript: 'ts', javascript: 'js', py: 'python' };

export function blocksOf(page: string): Block[] {
  return Array.from(page.matchAll(/^( *)```(.*)\n([^]*?)^\1```$/gm), (match) => {
    const [, indent, info, code] = match;
    const [language, ...words] = info.trim().split(/\s+/);
    const line = page.slice(0, match.index).split('\n').length;
    const marks = new Map(words.map((word) => word.split('=') as [string, string]));
    const unknown = [...marks.keys()].find((mark) => !KNOWN_MARKS.includes(mark));
    if (unknown) throw new Error(`the block at line ${line} has the unknown mark "${unknown}"`);
    return {
      line,
      language: SAME_LANGUAGE[language] ?? language,
      marks,
      code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
    };
  });
}

/** Matches the text as it stands, but for `...`. */
export function patternOf(text: string): string {
  const literal = (part: string) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return text.split('...').map(literal).join('[^]*?');
}
