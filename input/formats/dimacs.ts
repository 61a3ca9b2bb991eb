import { InputError } from '../../shared/errors';
import type { EdgeFile } from '../graph-file';
import { refuseColumnOptions, type ReadOptions } from '../options';
import type { Row } from '../text/rows';
import type { TextFile } from '../text/text-file';
import { declaredCount } from './declarations';
import type { Reader } from './format';
import { dimacsProblem } from './marks';
import { numberedGraph } from './numbered-graph';

export const reader: Reader = {
  async edges(source, options) {
    const lines = await source.lines();
    return lines.length === 0 ? undefined : openDimacs(await source.text(), lines, options);
  },
};

function openDimacs(text: TextFile, lines: Row[], options: ReadOptions): EdgeFile {
  refuseColumnOptions(options, text.file.name, 'DIMACS');
  const problem = dimacsProblem(lines);
  if (!problem)
    throw new InputError(`${text.file.name} is not DIMACS: it has no line such as "p sp 100 250"`);
  const { row, kind, vertices, edges } = problem;
  const firstEdge = lines
    .map((line) => line.text.trim().split(/\s+/))
    .find(([tag]) => tag === 'a' || tag === 'e');
  const tag = firstEdge?.[0] ?? (kind === 'sp' ? 'a' : 'e');
  // The PACE challenges write an edge without a letter before it.
  const isBare =
    lines.some((line) => line.offset > row.offset && /^\d+\s+\d+$/.test(line.text.trim())) && !firstEdge;
  const width = Math.max(3, firstEdge?.length ?? 0);
  return numberedGraph(text, row, {
    name: `DIMACS (${kind})`,
    vertexCount: declaredCount(vertices, row),
    declaredEdges: tag === 'a' ? Number(edges) : undefined,
    // Files of undirected edges disagree on whether each counts once or twice.
    likelyEdges: tag === 'e' ? [1, 1 / 2, 2].map((factor) => factor * Number(edges)) : undefined,
    undirected: tag === 'e',
    // A minimum-cost flow arc has its bounds first and its cost last.
    columns: isBare
      ? { tag: '', src: 0, dst: 1, width: 2 }
      : { tag, src: 1, dst: 2, weight: width > 3 ? width - 1 : undefined, width },
  });
}
