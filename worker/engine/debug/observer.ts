import type { EdgeContext } from '../../../shared/api/pregel';
import type { ApplyFrame } from '../kernels/apply';
import type { ComputeFrame } from '../kernels/compute';
import type { Merge } from '../kernels/post';

export type AnyEdge = EdgeContext<unknown, unknown, unknown>;

/** An operator's callbacks. Each operator has only some of them. */
export interface Callbacks {
  vprog?: ApplyFrame['vprog'];
  compute?: ComputeFrame['compute'];
  sendMsg?: (edge: AnyEdge) => unknown;
  merge?: Merge;
}

/** Watches a run by wrapping its callbacks, so that a run nobody watches pays nothing. */
export type Observer = {
  [Name in keyof Callbacks]?: (callback: NonNullable<Callbacks[Name]>) => Callbacks[Name];
};
