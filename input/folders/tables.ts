import { InputError } from '../../shared/errors';
import { isTableLog } from '../../shared/files/table-logs';
import type { InputFile } from '../input-file';
import { withPartitions } from './hive';

/** What marks a folder as a table in which only some of the files count. Each pattern captures the folder. */
const DELTA_LAKE = /^(|.*\/)_delta_log\/[^/]+$/s;
const UNSUPPORTED: [mark: RegExp, kind: string][] = [
  [/^(|.*\/)metadata\/[^/]+\.metadata\.json(\.gz)?$/s, 'Iceberg'],
  [/^(|.*\/)\.hoodie\/[^/]+$/s, 'Hudi'],
];
const PARTITION_FOLDER = /(^|\/)[^/=]+=[^/]*\/.*$/s;
const PART_FILE = /(^|\/)(part[-_.]?(r-|m-)?\d|\d{6}_\d+($|\.))[^/]*$/;

/** Of the files found in folders, those that have a table's rows, with the columns that their place gives them. */
export async function tableFiles(files: InputFile[]): Promise<InputFile[]> {
  if (files.every((file) => file.below === undefined)) return files;
  const logs = new Map<string, InputFile[]>();
  for (const file of files.filter(({ below }) => below !== undefined)) {
    const root = DELTA_LAKE.exec(file.name)?.[1];
    if (root === undefined) continue;
    if (!logs.has(root)) logs.set(root, []);
    logs.get(root)!.push(file);
  }
  const rootOf = ({ name }: InputFile) => [...logs.keys()].find((root) => name.startsWith(root));
  const plain = files.filter((file) => rootOf(file) === undefined);
  plain.forEach(refuseUnsupported);
  const tables = [withPartitions(plain)];
  for (const [root, log] of logs) {
    const { deltaFiles } = require('./delta') as typeof import('./delta');
    const data = files.filter((file) => rootOf(file) === root && !isTableLog(file.name));
    tables.push(await deltaFiles(root, log, data));
  }
  return tables.flat();
}

function refuseUnsupported({ name }: InputFile): void {
  for (const [mark, kind] of UNSUPPORTED) {
    const root = mark.exec(name)?.[1];
    if (root === undefined) continue;
    throw new InputError(
      `${root.slice(0, -1) || '.'} is an Apache ${kind} table, which cannot be read: its folder also holds rows that were ` +
        'deleted or replaced; export the table as Parquet or CSV',
    );
  }
}

/** For the paths in an archive: the folder of the table that a path is a part of, or else the path itself. */
export function tableRootOf(paths: string[]): (path: string) => string {
  const marks = [DELTA_LAKE, ...UNSUPPORTED.map(([mark]) => mark)];
  const roots = [...new Set(paths.flatMap((path) => marks.flatMap((mark) => mark.exec(path)?.[1] ?? [])))];
  return (path) => {
    const root = roots.find((folder) => path.startsWith(folder))?.slice(0, -1);
    return (root ?? path.replace(PARTITION_FOLDER, '').replace(PART_FILE, '')) || '*';
  };
}
