// What the main thread of a job process and its job threads say to each other.
import type { Begin__Output } from '../../shared/rpc/generated/superstep/cluster/v1/Begin';
import type { Release__Output } from '../../shared/rpc/generated/superstep/cluster/v1/Release';
import type { RunRequest } from '../../shared/rpc/generated/superstep/cluster/v1/RunRequest';
import type { Progress__Output } from '../../shared/rpc/generated/superstep/v1/Progress';
import type { Layout } from '../exchange/layout';
import type { OutboxMemory } from '../exchange/outboxes';
import type { FarParcels } from '../exchange/relay';
import type { TaskOrder } from './task-order';

export type Arrival = Omit<NonNullable<RunRequest['arrive']>, 'sequence' | 'barrier'>;

/** A job thread's part in the task. */
export interface Assignment {
  order: TaskOrder;
  begin: Begin__Output;
  layout: Layout;
  member: number;
  thread: number;
  /** The memory budget of the whole process. */
  budgetBytes: number;
  /** Unset for a lone thread. */
  outboxes?: OutboxMemory;
  tally: SharedArrayBuffer;
  journal: SharedArrayBuffer;
}

/** After its assignment, a job thread hears only answers: a release for an arrival, and parcels for parcels. */
export type ToJobThread = { assignment: Assignment } | { release: Release__Output } | { parcels: FarParcels };

export type ToMainThread =
  | { arrival: Arrival }
  | { parcels: FarParcels }
  | { progress: Progress__Output }
  /** For the master, as it is. Of those with one topic, only the first is sent on. */
  | { request: Pick<RunRequest, 'note' | 'trace' | 'runEnded' | 'failed'>; topic?: string };
