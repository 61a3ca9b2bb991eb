import type { InputFile } from '../input-file';
import type { TypedTable } from '../table/typed-table';

/** The table with the columns that its folders or its log give it, after its own. */
export function withPartition({ partition = [] }: InputFile, table: TypedTable): TypedTable {
  const { names } = table;
  const added = partition.filter(([column]) => !names?.includes(column));
  if (!names || added.length === 0) return table;
  const values = added.map(([, value]) => value);
  return {
    fileName: table.fileName,
    description: table.description,
    names: [...names, ...added.map(([column]) => column)],
    sample: table.sample.map((cells) => [...cells, ...values]),
    locate: (at, message) => table.locate(at, message),
    read(columns, slice, reading, rows) {
      const own = columns.filter((column) => column < names.length);
      const places = own.map((column) => columns.indexOf(column));
      const cells: unknown[] = columns.map((column) => values[column - names.length]);
      return table.read(own, slice, reading, {
        ...rows,
        add(ownCells, at, whole) {
          for (let i = 0; i < places.length; i++) cells[places[i]] = ownCells[i];
          rows.add(cells, at, whole && { ...whole, ...Object.fromEntries(added) });
        },
      });
    },
  };
}
