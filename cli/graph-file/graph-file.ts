import type { ResultChunks } from '../../shared/results/result-chunk';
import type { GraphRow } from '../../shared/views/views';
import { gexf, graphml, type Dialect } from './dialects';

/** The text of a graph file, a piece for each chunk of the view `graph`. */
export async function* graphFileText(
  format: 'graphml' | 'gexf',
  chunks: ResultChunks,
): AsyncGenerator<string> {
  let dialect!: Dialect;
  let hasEdges = false;
  for await (const [rows] of chunks) {
    let text = '';
    for (const row of rows as GraphRow[]) {
      if (row[0] === 0) {
        dialect = { graphml, gexf }[format](row[1]);
        text += dialect.start;
      } else if (row[0] === 1) {
        text += dialect.vertex(row[1], row[2]);
      } else {
        text += (hasEdges ? '' : dialect.beforeEdges) + dialect.edge(row[1], row[2], row[3]);
        hasEdges = true;
      }
    }
    yield text;
  }
  yield (hasEdges ? '' : dialect.beforeEdges) + dialect.end;
}
