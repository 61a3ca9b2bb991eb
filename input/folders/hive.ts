import { plainInteger } from '../../shared/ids';
import type { InputFile } from '../input-file';

const NO_VALUE = '__HIVE_DEFAULT_PARTITION__';

/** Makes columns of folders such as `year=2024`, in which Hive, Spark and pyarrow keep what a file's rows share. */
export function withPartitions(files: InputFile[]): InputFile[] {
  const written = files.map(({ below = '' }) => foldersOf(below));
  const textColumns = new Set(
    written.flat().flatMap(([column, value]) => (value === null || isNumber(value) ? [] : [column])),
  );
  return files.map((file, i) => {
    if (written[i].length === 0) return file;
    const typed = (column: string, value: string | null) =>
      value === null || textColumns.has(column) ? value : Number(value);
    return { ...file, partition: written[i].map(([column, value]) => [column, typed(column, value)]) };
  });
}

function foldersOf(path: string): [column: string, value: string | null][] {
  return path
    .split('/')
    .slice(0, -1)
    .flatMap((folder) => {
      const [, column, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
      return column ? [[unescaped(column), value === NO_VALUE ? null : unescaped(value)]] : [];
    });
}

/** Only what comes out again as it was written, so that 007 and 1.10 stay text. */
function isNumber(value: string): boolean {
  return plainInteger(value) !== undefined || (/^-?\d+\.\d+$/.test(value) && String(Number(value)) === value);
}

/** A % that starts no escape stands for itself. */
export function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
  );
}
