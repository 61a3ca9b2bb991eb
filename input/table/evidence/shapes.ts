// Tables of any format that hold a graph, but not as an edge in each row.
import { isDigits } from '../../../shared/ids';
import { isNumeric } from '../numbers';
import type { Excerpt } from './profile';

/** What the table looks like instead, if it does. */
export function otherShape({ names, rows }: Excerpt): string | undefined {
  if (rows.length === 0) return undefined;
  if (isMatrix(rows, names)) return 'an adjacency matrix';
  // As PyTorch Geometric's edge_index.
  const isTransposed = !names && rows.length === 2 && rows[0].length > 5 && rows.flat().every(isDigits);
  return isTransposed ? 'a row of sources above a row of destinations' : undefined;
}

/** As many columns of numbers as there are rows, perhaps after the rows' labels. */
function isMatrix(rows: string[][], names?: string[]): boolean {
  const labels = rows[0].length - rows.length;
  if ((labels !== 0 && labels !== 1) || rows.length < 3) return false;
  const cells = rows.map((fields) => fields.slice(labels));
  const isValue = (cell: string) => cell === '' || cell === '-' || isNumeric(cell);
  if (!cells.every((values) => values.length === rows.length && values.every(isValue))) return false;
  if (labels === 1 && rows.every(([label], i) => label === names?.[i + 1])) return true;
  const isBinary = cells.flat().every((cell) => /^[01](\.0+)?$/.test(cell));
  const hasZeroDiagonal = cells.every((values, i) => /^(0(\.0+)?|-|)$/.test(values[i]));
  const isSymmetric = cells.every((values, i) => values.every((cell, j) => cell === cells[j][i]));
  // Three edges with their weights are square too.
  return rows.length + labels > 3
    ? hasZeroDiagonal || isBinary
    : hasZeroDiagonal && (isBinary || isSymmetric);
}
