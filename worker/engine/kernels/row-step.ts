import type { ValueTools } from './value-tools';

export type StepKind = 'map' | 'flatMap' | 'filter';

type Take = (row: unknown) => void;

/** Makes the function that puts a table's row through one callback, and hands what comes of it to the next. */
export function rowStepKernel(kind: StepKind, { copy }: ValueTools) {
  return (
      callback: (row: unknown) => unknown,
      take: Take,
      blame: (error: unknown, row: unknown) => Error,
    ): Take =>
    (row) => {
      try {
        const result = callback(row);
        if (kind === 'map') take(result);
        else if (kind === 'filter') {
          if (result) take(row);
        } else if (typeof result !== 'object' || result === null || !(Symbol.iterator in result)) {
          throw new Error('it must return an array of rows, which may be empty');
        } else if (Array.isArray(result)) {
          for (const each of result) take(each);
        } else {
          // A generator may change what it has yielded.
          for (const each of result as Iterable<unknown>) take(copy(each));
        }
      } catch (error) {
        throw blame(error, row);
      }
    };
}
