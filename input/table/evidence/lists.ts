// What shows that each row is a vertex and its neighbours, and not an edge.
import { isDigits } from '../../../shared/ids';
import type { SampleRow } from '../dialect';
import { isNumeric } from '../numbers';

/** Whether rows with no header can only be lists of neighbours. */
export function areAdjacencyLists(rows: SampleRow[]): boolean {
  if (rows.length > 0 && rows.every((row) => /^[^\s:,;"{]+:(\s|$)/.test(row.text))) return true;
  return widthsOfLists(rows.map((row) => row.fields)).size > 2;
}

/** Cytoscape's SIF, where `a pp b c` stands for two edges. With one partner in each row, it is a table like any other. */
export function listsInteractions(rows: SampleRow[], fileName: string): boolean {
  const isNamedSo = /\.sif(\.\w+)?$/i.test(fileName);
  const hasType = ({ fields }: SampleRow) => fields.length === 1 || /^(pp|pd)$/.test(fields[1]);
  // Some programs add a score to each interaction.
  const isScored = ({ fields }: SampleRow) =>
    isNumeric(fields[3] ?? '') && !(isDigits(fields[2]) && isDigits(fields[3]));
  const partners = new Set(rows.flatMap(({ fields }) => [fields[0], fields[2]]));
  const hasMore = ({ fields }: SampleRow) =>
    isNamedSo ? fields.length !== 3 : partners.has(fields[3] ?? '');
  const isWhole = ({ fields }: SampleRow) => fields.length !== 2;
  return (
    (isNamedSo || rows.every(hasType)) && rows.every(isWhole) && rows.some(hasMore) && !rows.some(isScored)
  );
}

/** The lengths of the rows, if they hold only integers and each starts with another. */
export function widthsOfLists(rows: string[][]): Set<number> {
  const mayBeLists =
    new Set(rows.map(([id]) => id)).size === rows.length && rows.every((ids) => ids.every(isDigits));
  return new Set(mayBeLists ? rows.map((ids) => ids.length) : []);
}

/** `ann bob cy`, `bob cy ann`: a row for each vertex, and its other cells are all vertices too. */
export function hasOnlyNeighbours(rows: string[][]): boolean {
  const vertices = new Set(rows.map(([id]) => id));
  const holdsVertices = (column: number) =>
    rows.filter((cells) => vertices.has(cells[column]) && !isDigits(cells[column])).length >= rows.length / 2;
  return rows.length > 2 && vertices.size === rows.length && holdsVertices(1) && holdsVertices(2);
}

/** `1:2,3`, but not `GO:17,GO:18` or `10:30,ann`. */
export function hasColonLists(rows: string[][]): boolean {
  const heads = rows.map(([first]) => /^([^:\s([]+):([^:/\\]*)$/.exec(first));
  if (rows.length < 2 || heads.includes(null) || rows.some((fields) => fields.slice(1).join().includes(':')))
    return false;
  if (heads.every((head) => head![2].trim() !== head![2] || head![2] === '')) return false;
  const ids = rows.flatMap((fields, i) => [heads[i]![1], heads[i]![2], ...fields.slice(1)]).filter(Boolean);
  const isOneKind = ids.every(isDigits) || !ids.some(isDigits);
  return isOneKind && new Set(heads.map((head) => head![1])).size === rows.length;
}

/** Whether the second of two cells lists ids, as `2,3`, `bob;cy` or `['bob', 'cy']` do, and `Smith, Ann` does not. */
export function hasListCells(rows: string[][]): boolean {
  const vertices = new Set(rows.map(([id]) => id));
  const cells = rows.map((fields) => withoutArrow(fields)[1] ?? '');
  if ([...vertices].every(isDigits) && cells.some((cell) => /^\d+([ ,;|]+\d+)+$/.test(cell))) return true;
  if (rows.some((fields) => withoutArrow(fields).length > 2)) return false;
  return listsOthers(cells, vertices);
}

/** Whether many of the cells are lists, and so no single ids, going by the vertices that are known. */
export function listsOthers(cells: string[], vertices: Set<string>): boolean {
  const isList = (cell: string) =>
    !vertices.has(cell) && /[,;|]/.test(cell) && listed(cell).some((id) => vertices.has(id));
  return (
    cells.every((cell) => /^\[.*\]$/.test(cell) && !vertices.has(cell)) ||
    cells.filter(isList).length >= cells.length / 4
  );
}

export function withoutArrow(fields: string[]): string[] {
  return fields[1] === '->' ? fields.toSpliced(1, 1) : fields;
}

export function listed(cell: string): string[] {
  const items = cell.replace(/^[[{](.*)[\]}]$/, '$1').split(/^[\d\s]+$/.test(cell) ? /\s+/ : /[,;|]/);
  return items.map((item) => item.trim().replace(/^(['"])(.*)\1$/, '$2'));
}
