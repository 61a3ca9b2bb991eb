// Tables of any format that hold a graph, but not as an edge in each row.
import { isDigits } from '../../../shared/ids';
import { namedEnds } from '../column-names';
import { isNumeric } from '../numbers';
import type { Excerpt } from './profile';

/** What the table looks like instead, if it does. */
export function otherShape({ names, rows }: Excerpt): string | undefined {
  if (rows.length === 0) return undefined;
  if (isMatrix(rows, names)) return 'an adjacency matrix';
  if (isCrossTable(rows, names)) return 'a cross table, with a column for each destination';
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

/** A pivot table, or an incidence matrix. Its row of labels is seldom known for a header, since they are ids. */
function isCrossTable(rows: string[][], names?: string[]): boolean {
  const [labels, ...body] = names ? [names, ...rows] : rows;
  const sources = new Set(body.map(([id]) => id));
  if (labels.length < 4 || body.length < 3 || sources.size < body.length || namedEnds(labels)) return false;
  const cells = body.flatMap((fields) => labels.slice(1).map((_, i) => fields[i + 1] ?? ''));
  if (!cells.every((cell) => cell === '' || isNumeric(cell))) return false;
  const isNothing = (cell = '') => Number(cell) === 0;
  const words = labels.slice(1).filter((label) => label !== '' && !isNumeric(label));
  if (words.filter((label) => sources.has(label)).length >= labels.length / 2) return true;
  const seconds = body.map((fields) => fields[1]);
  const isSparse = [cells, seconds].every((some) => some.filter(isNothing).length >= some.length / 3);
  return isSparse && words.length === labels.length - 1 && seconds.every((cell) => Number(cell) <= 1);
}
