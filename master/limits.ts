export interface Limits {
  /** Jobs that run at once. Each may use the whole memory budget of its workers. */
  maxRunningJobs: number;
  maxQueuedJobs: number;
  /** Ended jobs that keep their history and results. The oldest goes first. */
  maxRetainedJobs: number;
  /** How long an ended job keeps its history and results. */
  retentionMs: number;
  /** Recoveries in a row that may pass without the job getting further than it has been. */
  maxRetries: number;
  /** A worker that is silent for this long is dismissed. */
  workerTimeoutMs: number;
  maxUploadBytes: number;
  maxBundleBytes: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  maxRunningJobs: 2,
  maxQueuedJobs: 1000,
  maxRetainedJobs: 1000,
  retentionMs: 24 * 3_600_000,
  maxRetries: 10,
  workerTimeoutMs: 5000,
  maxUploadBytes: 4 * 2 ** 30,
  maxBundleBytes: 64 * 2 ** 20,
};

export const DEFAULT_LEASE_MS = 5000;

/** Every partition sends to every other, so the cost of an exchange grows with the square of this. */
export const MAX_PARTITIONS = 1024;
export const MAX_SPEC_BYTES = 2 ** 20;

/** An upload can serve further jobs for this long after the last one that named it has ended. */
export const UPLOAD_REUSE_MS = 10 * 60_000;

export function withDefaults(given: Partial<Limits>): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) limits[name] = given[name] ?? limits[name];
  return limits;
}
