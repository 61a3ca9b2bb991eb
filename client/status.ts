import type { StoppedBy } from '../shared/api/pregel';
import type { SuperstepError } from '../shared/errors';
import type { IdType } from '../shared/ids';
import type { ColumnType } from '../shared/results/shape';

export type JobState =
  'queued' | 'loading' | 'running' | 'recovering' | 'writing' | 'succeeded' | 'failed' | 'cancelled';

export interface JobStatus {
  id: string;
  name: string;
  state: JobState;
  submittedAt: Date;
  startedAt?: Date;
  endedAt?: Date;
  /** Set when the job failed or was cancelled. */
  error?: SuperstepError;
  partitions: number;
  /** The ids of the workers that run it. */
  workers: string[];
  /** The threads that run it, over all those workers. */
  threads: number;
  vertices: number;
  /** Rows read. */
  edges: number;
  /** At load, the owner's copy left out. */
  mirrorsPerVertex: number;
  loadMs: number;
  /** Wall time from graph loaded to result ready. */
  computeMs: number;
  outputMs: number;
  /** Finished so far, over all Pregel runs. */
  supersteps: number;
  /** Of the last Pregel run. */
  stoppedBy?: StoppedBy;
  runs: RunReport[];
  recoveries: RecoveryReport[];
  moves: MoveReport[];
  /** Set when the job succeeded. */
  result?: {
    columns: string[];
    /** One for each column. A result that release c96cf94 stored has none. */
    columnTypes?: ColumnType[];
    rows: number;
    idType: IdType;
  };
}

export interface WorkerStatus {
  id: string;
  host: string;
  threads: number;
  memoryBudgetBytes: number;
  /** The ids of the jobs it runs. */
  jobs: string[];
}

/** How a Pregel run's callbacks were run. After the first 100 runs, only those with a new `reason` are listed. */
export interface RunReport {
  /** Counts a job's Pregel runs from 0. */
  run: number;
  /** `compiled`: to WebAssembly, with the loop around them. */
  path: 'compiled' | 'javascript' | 'blocks';
  /** Why they were not compiled. */
  reason?: string;
}

export interface SuperstepReport {
  /** Counts a job's Pregel runs from 0. */
  run: number;
  superstep: number;
  /** In a block program, the name of the step that ran. */
  step?: string;
  /** Vertices with a message waiting when the superstep ended; in a block program, the work that its step left. */
  activeMessages: number;
  ms: number;
  bytesSent: number;
  workers: {
    worker: string;
    computeMs: number;
    exchangeMs: number;
    waitingMs: number;
    bytesSent: number;
    memoryBytes: number;
  }[];
  /** The aggregators' values in their JSON form, if the run has any. */
  aggregators?: Record<string, unknown>;
}

export interface CheckpointReport {
  run: number;
  superstep: number;
  bytes: number;
  ms: number;
}

export interface RecoveryReport {
  /**
   * The superstep that was running. A job's only worker reports every 20 ms, so after a kill this may be that much too
   * early, unless `checkpointEvery` is 20 or less.
   */
  failedAt: number;
  /** The superstep of the checkpoint; 0 when there was none. */
  resumedFrom: number;
  reason: string;
  /** The Pregel run of that checkpoint. */
  run: number;
  /** From noticing the failure to the end of the next superstep. */
  ms: number;
}

/** The job changed workers without a failure, and repeated no superstep. */
export interface MoveReport {
  /** The checkpoint that it went on from. Both are 0 if it was still loading, and began that again. */
  run: number;
  superstep: number;
  /** Which workers handed over, or took a share. */
  reason: string;
  /** From stopping the old job processes to the end of the next superstep. */
  ms: number;
}

/** One call of a job's callbacks. Values are JSON text, shortened when long. */
export type TraceStep =
  | { kind: 'vprog'; vertex: string; before: string; message: string; after: string }
  | { kind: 'edge'; src: string; dst: string; attr: string }
  | { kind: 'send'; src: string; dst: string; vertex: string; message: string }
  | { kind: 'merge'; vertex: string; before: string; message: string; after: string };

export type JobEvent =
  | { type: 'status'; status: JobStatus }
  /** After a recovery, a superstep comes again and replaces the earlier one and all after it. */
  | ({ type: 'superstep' } & SuperstepReport)
  | ({ type: 'checkpoint' } & CheckpointReport)
  | ({ type: 'recovery' } & RecoveryReport)
  | ({ type: 'move' } & MoveReport)
  /** `info` says how the input was read; `log` is the job's console output. */
  | { type: 'note'; kind: 'info' | 'warning' | 'log'; text: string; worker: string }
  /** One thread's part of a superstep. `dropped` counts steps left out to keep the trace bounded. */
  | { type: 'trace'; run: number; superstep: number; steps: TraceStep[]; dropped: number }
  /** `loading` counts bytes and `writing` rows. */
  | { type: 'progress'; phase: 'loading' | 'writing'; done: number; total: number };

export interface JobReport {
  job: string;
  vertices: number;
  /** Rows read. */
  edges: number;
  workers: number;
  /** Over all workers. */
  threads: number;
  partitions: number;
  mirrorsPerVertex: number;
  loadMs: number;
  computeMs: number;
  outputMs: number;
  /** Of the last Pregel run; `null` for a job without one. */
  stoppedBy: StoppedBy | null;
  runs: RunReport[];
  supersteps: SuperstepReport[];
  checkpoints: CheckpointReport[];
  recoveries: RecoveryReport[];
  moves: MoveReport[];
}

/** A graph that is kept under a name. */
export interface NamedGraph {
  name: string;
  vertices: number;
  /** An undirected edge counts once. */
  edges: number;
  /** In the store. */
  bytes: number;
  partitions: number;
  undirected: boolean;
  weighted: boolean;
  idType: IdType;
  savedAt: Date;
}
