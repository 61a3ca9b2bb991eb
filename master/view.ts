import type { ResultChunk } from '../shared/results/result-chunk';
import type {
  Checkpoint,
  Job,
  JobSpec,
  Move,
  NamedGraph,
  Note,
  Progress,
  Recovery,
  Superstep,
  Trace,
  Worker,
} from './messages';

export type { Job, JobSpec, NamedGraph, Worker };

/** Exactly one field is set, as in the proto's JobEvent, and `event` names it. */
export type WatchEvent =
  | { event: 'job'; job: Job }
  | { event: 'superstep'; superstep: Superstep }
  | { event: 'checkpoint'; checkpoint: Checkpoint }
  | { event: 'recovery'; recovery: Recovery }
  | { event: 'move'; move: Move }
  | { event: 'note'; note: Note }
  | { event: 'trace'; trace: Trace }
  | { event: 'progress'; progress: Progress };

/** What the gRPC service and the status page read. On a standby, all but the first two throw a Refusal. */
export interface MasterView {
  /** False on a standby, and while the lease cannot be renewed. */
  isLeader(): boolean;
  /** Calls the listener with each new event of every job, on the barrier's path, until the result is called. */
  observe(listener: (job: string, event: WatchEvent) => void): () => void;
  /** Jobs, newest first, and the workers. */
  list(limit: number): { jobs: Job[]; workers: Worker[] };
  graphs(): Promise<NamedGraph[]>;
  status(job: string): Job;
  spec(job: string): JobSpec;
  /** What has happened so far, then what happens next, in batches. Ends after the job's final state. */
  watch(job: string, signal: AbortSignal): AsyncIterable<WatchEvent[]>;
  /** The rows of a job that succeeded, in the columns of its `result`. */
  resultChunks(job: string): AsyncIterable<ResultChunk>;
}
