import { boxed, idAt } from '../../../shared/values/column';
import { copyValue } from '../../../shared/values/copy';
import { isFlatCollection, isTypedArray } from '../../../shared/values/kinds';
import { sameValue } from '../../../shared/values/same';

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

/** What kernels need of the rest of the engine. They can import nothing, so they are handed it. */
export const VALUE_TOOLS = { copy: copyValue, same: sameValue, mayLend, boxed, idAt };

export type ValueTools = typeof VALUE_TOOLS;
