import type { Job, JobSpec } from '../messages';

export const RECORD_VERSION = 1;

/** How far a job has come. */
export interface Position {
  /** Supersteps and actions that have ended. */
  steps: number;
  supersteps: number;
  /** The last superstep that ended. */
  run: number;
  superstep: number;
  /** Its Pregel run goes on. */
  midRun: boolean;
}

export const START: Position = { steps: 0, supersteps: 0, run: 0, superstep: 0, midRun: false };

/** The SHA-256 of each upload's content, by its location. */
export type UploadDigests = Record<string, string>;

/** All that another master needs to carry a job on. Never changed in place, so effects can hold on to it. */
export interface JobRecord {
  readonly version: typeof RECORD_VERSION;
  readonly job: Readonly<Job>;
  readonly requestId: string;
  readonly spec: JobSpec;
  /** Outlive the uploads, so that a repeat of the request can be told from another job. */
  readonly uploadDigests?: UploadDigests;
  readonly memoryBudgetBytes: number;
  readonly inputFingerprint?: string;
  readonly position: Position;
  readonly checkpoint?: { position: Position; manifests: string[] };
  /** For each partition, the daemon that held it last. */
  readonly keepers?: string[];
  /** The most steps that any epoch has reached, and the failures since. */
  readonly furthestStep: number;
  readonly failuresInARow: number;
  readonly resultBlobs: string[];
}

export function newRecord(
  id: string,
  requestId: string,
  spec: JobSpec,
  nowMs: number,
  uploadDigests?: UploadDigests,
): JobRecord {
  const job: Job = {
    id,
    name: spec.name,
    state: 'JOB_STATE_QUEUED',
    submittedAtMs: nowMs,
    startedAtMs: 0,
    endedAtMs: 0,
    failure: null,
    epoch: 0,
    partitions: 0,
    workers: [],
    vertices: 0,
    edges: 0,
    loadMs: 0,
    computeMs: 0,
    outputMs: 0,
    stoppedBy: '',
    supersteps: 0,
    recoveries: [],
    result: null,
    mirrorsPerVertex: 0,
    threads: 0,
    runs: [],
    moves: [],
  };
  return {
    version: RECORD_VERSION,
    job,
    requestId,
    spec,
    uploadDigests,
    memoryBudgetBytes: 0,
    position: START,
    furthestStep: 0,
    failuresInARow: 0,
    resultBlobs: [],
  };
}

export function hasEnded({ state }: Job): boolean {
  return state === 'JOB_STATE_SUCCEEDED' || state === 'JOB_STATE_FAILED' || state === 'JOB_STATE_CANCELLED';
}

export function uploadsOf({ jobFile = '', input }: JobSpec): string[] {
  const locations = new Set([jobFile, ...input!.edges, ...input!.vertices]);
  return [...locations].filter((location) => location.startsWith('upload://'));
}
