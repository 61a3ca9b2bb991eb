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

/** A merged message is the engine's own, but a merge in place may have put captured objects into it. */
function ownMembers(message: unknown): unknown {
  const isFlat =
    isTypedArray(message) ||
    ((message instanceof Map || message instanceof Set) && isFlatCollection(message));
  return isFlat ? message : copyValue(message);
}

/** What kernels need of the rest of the engine. They can import nothing, so they are handed it. */
export const VALUE_TOOLS = {
  copy: copyValue,
  same: sameValue,
  mayLend,
  ownResult,
  ownMembers,
  boxed,
  idAt,
  setValue,
  valuesFor,
};

export type ValueTools = typeof VALUE_TOOLS;
