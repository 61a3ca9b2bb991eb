import { columnLike, scatter, type Column } from '../../../shared/values/column';
import type { EdgeList } from '../../storage/edges';
import { countInto, startsOf } from '../../storage/index-set';

/** Row r has the edges `offsets[r]..offsets[r + 1]`. */
interface Matrix {
  offsets: Uint32Array;
  columns: Uint32Array;
  attrs?: Column;
}

/**
 * Two stable counting sorts, by column and then by row. Rising columns within a row make a scan a quarter faster.
 * It empties `lists`, so that they are freed as the matrix fills.
 */
export function sortIntoRows(lists: EdgeList[], slotCount: number): Matrix {
  const rowCounts = new Uint32Array(slotCount);
  for (const { rows } of lists) countInto(rowCounts, rows);
  // Mirrors are often only columns, and a scan need not pass their empty rows.
  const offsets = startsOf(rowCounts.subarray(0, rowCounts.findLastIndex((count) => count > 0) + 1));

  const byColumn = sortByColumn(lists, slotCount);
  const columns = new Uint32Array(byColumn.rows.length);
  const next = offsets.slice();
  for (let column = 0; column < slotCount; column++) {
    fillRows(columns, next, column, byColumn.rows, byColumn.starts[column], byColumn.starts[column + 1]);
  }
  const { rows: places, attrs } = byColumn;
  return { offsets, columns, attrs: attrs && scatter(columnLike(attrs, columns.length), places, attrs) };
}

function sortByColumn(
  lists: EdgeList[],
  slotCount: number,
): { starts: Uint32Array; rows: Uint32Array; attrs?: Column } {
  const counts = new Uint32Array(slotCount);
  for (const { columns } of lists) countInto(counts, columns);
  const starts = startsOf(counts);
  const next = starts.slice();
  const rows = new Uint32Array(starts[slotCount]);
  let attrs: Column | undefined;
  if (lists.some((list) => list.attrs)) attrs = new Float64Array(rows.length).fill(1);
  for (let list; (list = lists.shift());) {
    fillColumns(rows, next, list);
    if (attrs && list.attrs) attrs = scatter(attrs, list.columns, list.attrs);
  }
  return { starts, rows, attrs };
}

/** Leaves each edge's new place in `list.columns`. */
function fillColumns(target: Uint32Array, next: Uint32Array, { rows, columns }: EdgeList): void {
  for (let edge = 0; edge < rows.length; edge++) {
    const place = next[columns[edge]]++;
    target[place] = rows[edge];
    columns[edge] = place;
  }
}

/** Leaves each edge's new place in `rows`. */
function fillRows(
  target: Uint32Array,
  next: Uint32Array,
  column: number,
  rows: Uint32Array,
  first: number,
  end: number,
): void {
  for (let edge = first; edge < end; edge++) {
    const place = next[rows[edge]]++;
    target[place] = column;
    rows[edge] = place;
  }
}
