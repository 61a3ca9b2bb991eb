import { boxed } from '../../shared/values/column';
import { copyValue } from '../../shared/values/copy';
import { sameValue } from '../../shared/values/same';

/** What kernels need for values that are not numbers. They can import nothing, so they are handed it. */
export const VALUE_TOOLS = { copy: copyValue, same: sameValue, boxed };

export type ValueTools = typeof VALUE_TOOLS;
