import type { Limits } from '../limits';
import type { Begin, Job, JobSpec, Register, Release, RunRequest, TaskEnded, TaskId } from '../messages';
import type { WatchEvent } from '../view';
import type { JobRecord, UploadDigests } from './record';

/** What happens to the state machine. */
export type Event =
  | { type: 'tick' }
  /** First in a master's term, with what earlier masters stored. */
  | { type: 'tookOver'; records: JobRecord[] }
  | { type: 'submitted'; job: string; requestId: string; spec: JobSpec; uploadDigests?: UploadDigests }
  | { type: 'cancelled'; job: string }
  /** The store refused to open the job's folders. */
  | { type: 'storeRefused'; job: string; reason: string }
  | { type: 'workerJoined'; register: Register }
  | { type: 'heartbeat'; worker: string }
  /** It wants to stop, and waits to be dismissed. */
  | { type: 'workerLeaving'; worker: string }
  | { type: 'workerLeft'; worker: string; cleanly: boolean }
  | TaskEvent;

export type TaskEvent = { task: TaskId; worker: string } & (
  | { type: 'taskSaid'; request: RunRequest }
  | { type: 'taskDisconnected' }
  | { type: 'taskEnded'; ended: TaskEnded }
);

/**
 * What the state machine wants done. Effects must be carried out in order, each finished before the next begins.
 * That one rule gives all durability: whatever follows a `save` happens only once the record is stored.
 */
export type Effect = StorageEffect | MessageEffect;

export type StorageEffect =
  /** Stores the record and the events in one fenced, atomic step, and then shows them to watchers. */
  | { type: 'save'; record: JobRecord; events: WatchEvent[] }
  | { type: 'deleteRecord'; job: string }
  | { type: 'openFolder'; job: string; folder: string }
  /** Spares the blobs of later epochs, in case this master is deposed before it gets here. */
  | { type: 'pruneFolder'; folder: string; keep: string[]; epoch: number }
  | { type: 'removeFolder'; folder: string }
  /** `null` keeps the upload until further notice, and 0 removes it. */
  | { type: 'keepUpload'; location: string; forMs: number | null };

export type MessageEffect =
  /** Shows an event to watchers. It is stored with the job's next record. */
  | { type: 'publish'; job: Job; event: WatchEvent }
  | { type: 'startTasks' | 'stopTasks'; task: TaskId; workers: string[] }
  | { type: 'tellTasks'; task: TaskId; workers: string[]; response: { begin: Begin } | { release: Release } }
  | { type: 'dismissWorker'; worker: string; reason: string };

/** All that the parts of the state machine know of the world. */
export interface Context {
  readonly limits: Limits;
  /** Since 1970. */
  nowMs: number;
  /** Stands still while the master itself is paused, so that its own absence is not blamed on others. */
  awakeMs: number;
  emit(effect: Effect): void;
}
