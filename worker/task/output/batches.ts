// One partition's stretch of a result, as batches of rows that can be gone through twice.
import { ColumnBuilder, type Column } from '../../../shared/values/column';
import { byFirstMember } from '../../engine/tables/order';
import { sortedRows } from '../../engine/tables/shuffle';
import type { Partition } from '../../exchange/exchange';
import { drain, RowStore } from '../../storage/row-store';
import type { ColumnLayout } from './columns';
import { isRecord } from './survey';

/** The last column of a batch holds the values. */
export type Batches = () => Iterable<Column[]>;

/** A batch for each page. `cellsOf` gives a row's cell in each column. */
export function storedBatches(rows: RowStore, cellsOf: (row: unknown) => unknown[]): Batches {
  return function* () {
    for (let page = 0; page < rows.pages.length; page++) {
      const columns: ColumnBuilder[] = [];
      for (const row of rows.rowsOf(page))
        cellsOf(row).forEach((cell, i) => (columns[i] ??= new ColumnBuilder()).push(cell));
      yield columns.map((column) => column.build());
    }
  };
}

/** Sorts across all partitions. Rows with equal values keep their order, and those without a value come last. */
export async function highestFirst(
  partition: Partition,
  batches: Batches,
  layout: ColumnLayout,
  roomBytes: number,
): Promise<Batches> {
  const feed = (take: (row: unknown) => void): void => {
    for (const columns of batches()) {
      const values = columns.at(-1)!;
      for (let row = 0; row < values.length; row++)
        take([scoreOf(layout.rankedCell(values[row])), columns.map((column) => column[row])]);
    }
  };
  const sorted = new RowStore();
  drain(await sortedRows(partition, feed, byFirstMember(false), roomBytes), (row) =>
    sorted.push((row as unknown[])[1]),
  );
  return storedBatches(sorted, (cells) => cells as unknown[]);
}

/** A record that stays in one cell counts by its field `value`, or else by its last. */
function scoreOf(value: unknown): unknown {
  if (!isRecord(value)) return value;
  return Object.hasOwn(value, 'value') ? value.value : Object.values(value).at(-1);
}
