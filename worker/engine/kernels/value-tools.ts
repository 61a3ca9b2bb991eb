import { boxed, idAt } from '../../../shared/values/column';
import { copyValue } from '../../../shared/values/copy';
import { isFlatCollection, isTypedArray } from '../../../shared/values/kinds';
import { sameValue } from '../../../shared/values/same';
import { setValue, valuesFor } from '../../storage/values';

/**
 * Whether a merge in place may be given the sender's own message as its second argument. A larger Map or Set is
 * not lent, because a union often adds the smaller to the larger, whichever comes first.
 */
function mayLend(message: unknown, earlier: unknown): boolean {
  if (isTypedArray(message)) return isTypedArray(earlier);
  const alike =
    (message instanceof Map && earlier instanceof Map) || (message instanceof Set && earlier instanceof Set);
  return alike && message.size < earlier.size && isFlatCollection(message);
}

/** What a callback returned, unless it was given it, may be captured, and so shared with every other call. */
export function ownResult(result: unknown, first: unknown, second: unknown): unknown {
  return typeof result === 'object' && result !== first && result !== second ? copyValue(result) : result;
}

/** For a value that is the engine's own, but into which a callback may have put captured objects. */
function ownMembers(value: unknown): unknown {
  const isFlat =
    isTypedArray(value) || ((value instanceof Map || value instanceof Set) && isFlatCollection(value));
  return isFlat ? value : copyValue(value);
}

/** The same as `ownResult`, for a result that is stored and so must hold nothing captured at any depth. */
function ownValue(result: unknown, first: unknown, second: unknown): unknown {
  return result === first || result === second ? ownMembers(result) : copyValue(result);
}

/** What kernels need of the rest of the engine. They can import nothing, so they are handed it. */
export const VALUE_TOOLS = {
  copy: copyValue,
  same: sameValue,
  mayLend,
  ownResult,
  ownMembers,
  ownValue,
  boxed,
  idAt,
  setValue,
  valuesFor,
};

export type ValueTools = typeof VALUE_TOOLS;
