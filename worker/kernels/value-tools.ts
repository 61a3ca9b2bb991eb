import { boxed, idAt } from '../../shared/values/column';
import { copyValue } from '../../shared/values/copy';
import { isFlatCollection } from '../../shared/values/kinds';
import { sameValue } from '../../shared/values/same';

/** What kernels need of the rest of the engine. They can import nothing, so they are handed it. */
export const VALUE_TOOLS = { copy: copyValue, same: sameValue, isFlatCollection, boxed, idAt };

export type ValueTools = typeof VALUE_TOOLS;
