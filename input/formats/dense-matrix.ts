import { DocumentError, visitLines } from '../document/document-text';
import { GraphDocument, checkVertexCount } from '../document/graph-document';
import { numberOf } from '../document/values';
import { shown } from '../text/rows';
import type { TextFile } from '../text/text-file';

/** Matrix Market's array form: every value, column by column. One that is not zero is an edge from its row to its column. */
export async function denseMatrix(text: TextFile, rows: number, columns: number, symmetry: string) {
  const document = new GraphDocument();
  if (symmetry === 'symmetric') document.direction = 'undirected';
  const vertexCount = Math.max(rows, columns);
  checkVertexCount(vertexCount);
  // Of a symmetric matrix only the lower triangle is written, and of a skew one not even the diagonal.
  const firstRowOf = (column: number) => ({ symmetric: column, 'skew-symmetric': column + 1 })[symmetry] ?? 0;
  let [row, column] = [firstRowOf(0), 0];
  const isComplete = () => column >= columns || row >= rows;
  let hasSeenSizes = false;
  await visitLines(text, (line) => {
    if (line === '' || /^(%|```)/.test(line)) return;
    if (!hasSeenSizes) return void (hasSeenSizes = true);
    for (const cell of line.split(/\s+/)) {
      const weight = numberOf(cell);
      if (weight === undefined) throw new DocumentError(`${shown(cell)} is not a number`);
      if (isComplete())
        throw new DocumentError(`there are more values than a matrix of ${rows} by ${columns} has`);
      if (weight !== 0) document.edge(row, column, [['weight', weight]]);
      if (weight !== 0 && symmetry === 'skew-symmetric') document.edge(column, row, [['weight', -weight]]);
      if (++row === rows) row = firstRowOf(++column);
    }
  });
  if (!isComplete())
    throw new DocumentError(`the values end in column ${column + 1} of ${columns}; it may be truncated`);
  for (let vertex = 1; vertex <= vertexCount; vertex++) document.vertex(String(vertex));
  return document;
}
