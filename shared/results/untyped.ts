// Release c96cf94 stored no column types with a result. Its columns were those of vertices, edges or triplets.

import type { ResultChunks } from './result-chunk';
import { ID_COLUMNS, kindsIn, valueType, type ColumnType, type Kinds } from './shape';

export function isIdColumn(columns: string[], columnTypes: string[] | undefined, column: number): boolean {
  return columnTypes?.length ? columnTypes[column] === 'id' : ID_COLUMNS.includes(columns[column]);
}

/** Finds the types by reading all rows. */
export async function findColumnTypes(columns: string[], chunks: ResultChunks): Promise<ColumnType[]> {
  const kinds: Kinds[] = columns.map(() => 0);
  for await (const chunk of chunks) chunk.forEach((column, i) => (kinds[i] |= kindsIn(column)));
  return columns.map((name, i) => (ID_COLUMNS.includes(name) ? 'id' : valueType(kinds[i])));
}
