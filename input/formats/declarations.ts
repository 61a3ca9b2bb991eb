import { InputError } from '../../shared/errors';
import type { GraphSink } from '../graph-input';
import type { ReadOptions } from '../options';
import { RowError, type Row } from '../text/rows';

/** Vertices are indexed with 32 bits. */
const MOST_VERTICES = 2 ** 32 - 1;

/** What the comments at the top of an edge list say about the graph. */
export interface Declarations {
  format?: 'KONECT' | 'SNAP';
  undirected: boolean;
  /** The vertices 1 to this exist, with or without edges. */
  vertexCount: number;
  edgeCount?: number;
  /** The file says that no weight is negative. */
  isPositive?: boolean;
}

export function declarationsOf(comments: Row[], options: ReadOptions): Declarations {
  const kind = /^%\s*(sym|asym|bip)\s+\w+\s*$/.exec(comments[0]?.text ?? '')?.[1];
  if (kind === 'bip' && options.format === 'auto')
    throw twoIdSpaces(comments[0], 'the graph is bipartite', 'csv');
  if (kind) {
    const count = /^%\s*\d+\s+(\d+)\s+\1\s*$/.exec(comments[1]?.text ?? '')?.[1];
    const vertexCount = count ? declaredCount(count, comments[1]) : 0;
    const edges = /^%\s*(\d+)\s+\d+\s+\d+\s*$/.exec(comments[1]?.text ?? '')?.[1];
    return {
      format: 'KONECT',
      undirected: kind === 'sym',
      vertexCount,
      isPositive: /\s(positive|unweighted)\s*$/.test(comments[0].text),
      edgeCount: edges ? Number(edges) : undefined,
    };
  }
  // SNAP's node count declares no vertices: its ids have gaps.
  const direction = comments.map((row) => /^#\s*(un)?directed graph\b/i.exec(row.text)).find(Boolean);
  return { format: direction ? 'SNAP' : undefined, undirected: Boolean(direction?.[1]), vertexCount: 0 };
}

/** Whether the third column adds and removes edges. Some such files call themselves positive or unweighted. */
export function isDynamicKonect(lines: Row[], options: ReadOptions): boolean {
  const [, kind, weights] = /^%\s*(a?sym|bip)\s+(\w+)\s*$/.exec(lines[0].text) ?? [];
  // Whoever chooses columns wants the rows as they are. A bipartite graph is asked about first.
  if (
    (options.src ?? options.dst ?? options.weight) ||
    options.edgeRecord ||
    (kind === 'bip' && options.format === 'auto')
  )
    return false;
  if (weights !== 'positive' && weights !== 'unweighted') return weights === 'dynamic';
  const changes = lines.filter((line) => !line.isComment).map((line) => line.text.trim().split(/\s+/)[2]);
  return changes.every((change) => /^[-+]?1$/.test(change)) && changes.some((change) => change !== '1');
}

export function declaredCount(digits: string, row: Row): number {
  if (Number(digits) <= MOST_VERTICES) return Number(digits);
  throw new RowError(row.offset, `${digits} vertices are declared, and the limit is ${MOST_VERTICES}`);
}

export function twoIdSpaces(row: Row, cause: string, format: string): RowError {
  return new RowError(
    row.offset,
    `${cause}: each side is numbered from 1, so one id names two vertices; ` +
      `give the sides different ids, or say --input-format ${format} to read each id as one vertex`,
  );
}

/** A file that calls itself unweighted may show only far down that it removes edges. */
export function refusingRemovals(sink: GraphSink, fileName: string): GraphSink {
  return {
    ...sink,
    edges(count, src, dst, attrs) {
      for (let i = 0; attrs && i < count; i++) {
        if (attrs[i] !== -1) continue;
        throw new InputError(
          `${fileName} removes edges with rows of -1, but does not say so; end its first line with the word dynamic, as in "% sym dynamic"`,
        );
      }
      sink.edges(count, src, dst, attrs);
    },
  };
}
