// The files in which Delta Lake, Hudi and Iceberg record which of a table's data files count.
import type { StoredFile } from './stored-file';

/** Those of Delta Lake and Hudi, which lie among the data files. */
export const LOG_FOLDERS = ['_delta_log', '.hoodie'];

/** Whether a path is of a file that the reader needs from such a folder. */
export function isTableLog(path: string): boolean {
  return /(^|\/)(_delta_log\/\d{20}\.(json|checkpoint[^/]*\.(json|parquet))|\.hoodie\/[^/]+\.(properties|\w*commit))$/.test(
    path,
  );
}

function isIcebergMetadata(path: string): boolean {
  return /(^|\/)metadata\/[^/]+\.metadata\.json(\.gz)?$/.test(path);
}

/** The files in one folder of a table whose paths pass the test. None if there is no such folder. */
type ListLog<File> = (table: string, folder: string, isLog: (path: string) => boolean) => Promise<File[]>;

/**
 * A glob, or a folder such as `year=2024`, may be part of a table whose log lies outside it. `start` is the folder that
 * all of the files found share.
 */
export async function logBeside<File extends StoredFile>(
  found: File[],
  start: string,
  list: ListLog<File>,
): Promise<File[]> {
  if (found.length === 0 || found.some(({ name }) => isTableLog(name))) return [];
  const table = start.replace(/(?<=^|\/)([^/=]+=[^/]*\/)+$/, '');
  const places = LOG_FOLDERS.map((folder): Parameters<ListLog<File>> => [table, folder, isTableLog]);
  // Iceberg keeps a table's files in `data/`, and its log in `metadata/` beside that.
  const aboveData = /^(|.*\/)data\/$/s.exec(table)?.[1];
  if (aboveData !== undefined) places.push([aboveData, 'metadata', isIcebergMetadata]);
  for (const [root, folder, isLog] of places) {
    const log = await list(root, folder, isLog);
    const below = ({ name }: File) => name.slice(name.lastIndexOf(`${folder}/`));
    if (log.length > 0) return log.map((file) => ({ ...file, below: below(file), isBeside: true }));
  }
  return [];
}
