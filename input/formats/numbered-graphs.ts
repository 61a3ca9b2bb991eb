import { InputError } from '../../shared/errors';
import { declareVertices } from '../batches';
import type { EdgeFile } from '../graph-file';
import { refuseColumnOptions, type ReadOptions } from '../options';
import type { EdgeLayout } from '../table/edge-layout';
import { readEdgeRows } from '../table/edge-rows';
import { POINT_STYLE } from '../table/numbers';
import { PLAIN_LINES, RowError, shown, type Row } from '../text/rows';
import type { TextFile } from '../text/text-file';
import { declaredCount, twoIdSpaces } from './declarations';

// Matrix Market and DIMACS: a line that gives the counts, then edges between the vertices 1 to n.

export const MATRIX_MARKET_BANNER = /^\s*%+\s*MatrixMarket\b/i;
const DIMACS_PROBLEM = /^p\s+([a-z]+)\s+(\d+)\s+(\d+)$/;

const wordsOf = (row: Row) => row.text.trim().split(/\s+/);

export function openMatrixMarket(text: TextFile, lines: Row[], options: ReadOptions): EdgeFile {
  refuseColumnOptions(options, text.file.name, 'Matrix Market');
  const [banner] = lines;
  const [, field, symmetry] =
    /MatrixMarket\s+matrix\s+coordinate\s+(real|double|integer|pattern)\s+(general|symmetric|skew-symmetric)\s*$/i
      .exec(banner.text)
      ?.map((word) => word.toLowerCase()) ?? [];
  if (!field) {
    throw new RowError(
      banner.offset,
      `${shown(banner.text)} is not the banner of a graph: "%%MatrixMarket matrix coordinate", ` +
        'then real, integer or pattern, then general, symmetric or skew-symmetric',
    );
  }
  const sizes = lines.find((line) => !line.isComment);
  const [, rows, columns, entries] = /^(\d+)\s+(\d+)\s+(\d+)$/.exec(sizes?.text.trim() ?? '') ?? [];
  if (!sizes || !entries)
    throw new RowError((sizes ?? banner).offset, 'the line "rows columns entries" is missing');
  if (rows !== columns && options.format === 'auto')
    throw twoIdSpaces(sizes, 'the matrix is not square', 'mtx');

  const weighted = field !== 'pattern';
  const skewSymmetric = symmetry === 'skew-symmetric';
  return numberedGraph(text, sizes, {
    name: `Matrix Market (${field}, ${symmetry})`,
    vertexCount: Math.max(declaredCount(rows, sizes), declaredCount(columns, sizes)),
    declaredEdges: Number(entries) * (skewSymmetric ? 2 : 1),
    undirected: symmetry === 'symmetric',
    columns: { src: 0, dst: 1, weight: weighted ? 2 : undefined, width: weighted ? 3 : 2, skewSymmetric },
  });
}

/** The first line that is no comment, if it states a DIMACS problem. */
export function dimacsProblem(lines: Row[]): Row | undefined {
  const first = lines.find((line) => !line.isComment && !/^\s*c/.test(line.text));
  return first && DIMACS_PROBLEM.test(first.text.trim()) ? first : undefined;
}

export function openDimacs(text: TextFile, lines: Row[], options: ReadOptions): EdgeFile {
  refuseColumnOptions(options, text.file.name, 'DIMACS');
  const problem = dimacsProblem(lines);
  if (!problem)
    throw new InputError(`${text.file.name} is not DIMACS: it has no line such as "p sp 100 250"`);
  const [, kind, vertices, edges] = DIMACS_PROBLEM.exec(problem.text.trim())!;
  const firstEdge = lines.map(wordsOf).find(([tag]) => tag === 'a' || tag === 'e');
  const tag = firstEdge?.[0] ?? (kind === 'sp' ? 'a' : 'e');
  const width = Math.max(3, firstEdge?.length ?? 0);
  return numberedGraph(text, problem, {
    name: `DIMACS (${kind})`,
    vertexCount: declaredCount(vertices, problem),
    declaredEdges: tag === 'a' ? Number(edges) : undefined,
    // Files of undirected edges disagree on whether each counts once or twice.
    likelyEdges: tag === 'e' ? [1, 1 / 2, 2].map((factor) => factor * Number(edges)) : undefined,
    undirected: tag === 'e',
    // A minimum-cost flow arc has its bounds first and its cost last.
    columns: { tag, src: 1, dst: 2, weight: width > 3 ? width - 1 : undefined, width },
  });
}

interface NumberedGraph {
  name: string;
  vertexCount: number;
  declaredEdges?: number;
  likelyEdges?: number[];
  undirected: boolean;
  columns: Pick<EdgeLayout, 'src' | 'dst' | 'weight' | 'width' | 'tag' | 'skewSymmetric'>;
}

function numberedGraph(text: TextFile, counts: Row, graph: NumberedGraph): EdgeFile {
  const layout: EdgeLayout = {
    ...graph.columns,
    body: { text, dialect: PLAIN_LINES, start: counts.end },
    ragged: 'never',
    widthAdvice: '',
    style: POINT_STYLE,
    integerIds: true,
    highestId: graph.vertexCount,
  };
  const weighted = layout.weight !== undefined;
  return {
    description: `${graph.name}, ${text.description}, vertices 1 to ${graph.vertexCount}, ${weighted ? 'weighted' : 'no weight'}`,
    warnings: [],
    undirected: graph.undirected,
    weighted,
    declaredEdges: graph.declaredEdges,
    likelyEdges: graph.likelyEdges,
    sampleIds: new Set(['1']),
    read(slice, reading) {
      declareVertices(graph.vertexCount, slice, reading.sink);
      return readEdgeRows(layout, slice, reading);
    },
  };
}
