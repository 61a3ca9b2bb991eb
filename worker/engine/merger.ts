import type { MergeMsg } from '../../shared/api/pregel';
import { copyValue } from '../../shared/values/copy';
import { effectsOf } from '../compiler/effects';
import { blame } from './blame';
import { ownResult } from './kernels/value-tools';

/** Merges values that belong to a graph or a table, and so must stay as they are. `Where` is for errors. */
export interface Merger<Where> {
  /** Makes the first value of a group one that may be merged into. */
  own(value: unknown): unknown;
  merge(total: unknown, value: unknown, where: Where): unknown;
}

/** For a user's function. Only one that may change its arguments gets copies. */
export function mergerOf<Where>(
  name: string,
  merge: MergeMsg<unknown>,
  locate: (where: Where) => string,
): Merger<Where> {
  const { mayChange, mayShareCaptured } = effectsOf(merge);
  return {
    own: (value) => (mayChange ? copyValue(value) : value),
    merge(total, value, where) {
      try {
        if (mayChange) value = copyValue(value);
        const result = merge(total, value);
        return mayShareCaptured ? ownResult(result, total, value) : result;
      } catch (error) {
        throw blame(error, name, locate(where));
      }
    },
  };
}

export const KEEP_FIRST: Merger<unknown> = { own: (value) => value, merge: (total) => total };
