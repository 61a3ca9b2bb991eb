// Hive keeps a column in the names of folders, as in `src=1/part-0.csv`, and leaves it out of the files.
import type { InputFile, PartitionValues } from '../input-file';
import type { ReadOptions } from '../options';
import { endRole, isNamedLike } from './column-names';

/** Those that the graph has a use for. The others would only slow the reading down. */
export function folderColumnsOf({ partition = [] }: InputFile, options: ReadOptions): PartitionValues {
  const asked = [options.src, options.dst, options.weight].map((name) => name?.toLowerCase());
  return partition.filter(
    ([name]) =>
      options.edgeRecord || asked.includes(name.toLowerCase()) || endRole(name) || isNamedLike(name),
  );
}

/** The options for the file's own columns, among which the folders' ones are not to be looked for. */
export function withoutFolderColumns(
  options: ReadOptions,
  columns: PartitionValues,
  firstRow: string[],
): ReadOptions {
  const own = (choice?: string) =>
    columns.some(([name]) => name.toLowerCase() === choice?.toLowerCase()) ? undefined : choice;
  const holdsEnd = columns.some(([name]) => endRole(name));
  return {
    ...options,
    src: own(options.src),
    dst: own(options.dst),
    weight: own(options.weight),
    header: options.header ?? (holdsEnd && firstRow.some(endRole) ? true : undefined),
  };
}

/** Names for a file with no header. Where the folders hold one end, the first column is the other. */
export function namesBeside(columns: PartitionValues, width: number): string[] {
  const roles = columns.map(([name]) => endRole(name));
  const names = ['src', 'dst'].filter((role) => !roles.includes(role as 'src'));
  return Array.from({ length: width }, (_, i) => names[i] ?? `column ${i + 1}`);
}
