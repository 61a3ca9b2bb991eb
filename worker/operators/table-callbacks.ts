// What a table's operators do to each row on their own account, and the mistakes that they look out for.
import { JobError } from '../../shared/errors';
import { copyValue } from '../../shared/values/copy';
import { setProperty } from '../../shared/values/kinds';
import { blame } from '../engine/blame';
import { isolated } from '../engine/isolation';
import { showRow, type Pair } from '../engine/tables/keys';
import type { Partition } from '../exchange/exchange';
import { END, type StoredRows } from '../storage/row-store';
import { checkReturning, wrongArgument } from './arguments';
import type { RowStep } from './row-source';
import type { Runtime } from './runtime';

/** A vertex set's callbacks get `(id, value)` and an array's `(row, index)`. Here the second would be `undefined`. */
export function checkRowCallback(runtime: Runtime, { kind, callback }: RowStep): void {
  checkReturning(runtime, `the argument of ${kind}`, callback);
  if (callback.length > 1)
    throw new JobError(`a table's ${kind} passes just the row: for a pair, write ([key, value]) => …`);
}

/** Copied, since a table is lazy and the job may change its array meanwhile. */
export function rowsOf<T>(given: Iterable<T>): T[] {
  if (typeof given !== 'object' || !(Symbol.iterator in Object(given)))
    throw wrongArgument('the argument of parallelize', 'an array of rows', given);
  return Array.from(given, (row) => copyValue(row));
}

export function fieldPicker(fields: string[]): (row: unknown) => unknown {
  if (
    fields.length === 0 ||
    fields.some((field) => typeof field !== 'string') ||
    new Set(fields).size < fields.length
  )
    throw wrongArgument('the arguments of select', 'different field names', fields);
  return (row) => {
    const picked = {};
    for (const field of fields) {
      if (!Object.hasOwn(Object(row), field))
        throw new JobError(`select needs the field "${field}", which ${showRow(row)} lacks`);
      setProperty(picked, field, Object(row)[field]);
    }
    return picked;
  };
}

/** Gives `[key, row]`. */
export function sortKeyOf<T>(key: (row: T) => unknown): (row: T) => unknown {
  const call = isolated(key);
  return (row) => {
    try {
      const found = call(row);
      if (isSortKey(found)) return [found, row];
      throw new Error(`its key is ${showRow(found)}, and must be a number, a string or an array of them`);
    } catch (error) {
      throw blame(error, 'sortBy', ` on the row ${showRow(row)}`);
    }
  };
}

function isSortKey(key: unknown): boolean {
  if (typeof key !== 'object') return key !== undefined && typeof key !== 'function';
  return key === null || key instanceof Date || (Array.isArray(key) && key.every(isSortKey));
}

function kindOfKey(key: unknown): string {
  return Array.isArray(key) ? `[${key.map(kindOfKey).join(', ')}]` : `${typeof key}s`;
}

/** A `--param` or a field of a file is often a string where the ids are numbers, and then nothing would match. */
export async function checkKeyKinds(
  { debugging }: Runtime,
  partition: Partition,
  operator: string,
  sides: StoredRows[],
): Promise<void> {
  const kindOf = ({ rows }: StoredRows): string[] => {
    const kinds = new Set<string>();
    const pull = rows.reader();
    for (let left = 100, row; left > 0 && (row = pull()) !== END; left--) {
      const [key] = row as Pair;
      kinds.add(kindOfKey(key));
    }
    return [...kinds];
  };
  const shares = await partition.share(sides.map(kindOf));
  const [left, right] = [0, 1].map((side) => [...new Set(shares.flatMap((share) => share[side]))]);
  if (partition.number > 0 || left.length !== 1 || right.length !== 1 || left[0] === right[0]) return;
  debugging.warnOnce(
    'key kinds',
    `${operator} has keys that are ${left} on its left and ${right} on its right, and those never match: ` +
      'convert one side, as with String(key) or Number(key)',
  );
}
