import { checkpointFolder, resultFolder } from '../../shared/store/blob-store';
import { UPLOAD_REUSE_MS } from '../limits';
import type { Context } from './protocol';
import { hasEnded, uploadsOf, type JobRecord } from './record';

/** Keeps what jobs need in the store, and frees it when they no longer do. */
export class Retention {
  /** In the order they ended. */
  private readonly ended = new Map<string, JobRecord>();
  private readonly requests = new Map<string, string>();
  /** For each upload, the jobs that name it. */
  private readonly uploads = new Map<string, Set<string>>();

  constructor(private readonly context: Context) {}

  jobOfRequest(requestId: string): string | undefined {
    return this.requests.get(requestId);
  }

  add(record: JobRecord): void {
    const { id } = record.job;
    this.requests.set(record.requestId, id);
    if (hasEnded(record.job)) this.ended.set(id, record);
    for (const location of uploadsOf(record.spec)) {
      this.uploads.set(location, (this.uploads.get(location) ?? new Set<string>()).add(id));
      if (!hasEnded(record.job)) this.context.emit({ type: 'keepUpload', location, forMs: null });
    }
  }

  /** Leaves only the job's result. Safe to repeat. */
  jobEnded(record: JobRecord): void {
    const { emit } = this.context;
    const { id, epoch } = record.job;
    this.ended.set(id, record);
    emit({ type: 'removeFolder', folder: checkpointFolder(id) });
    if (record.resultBlobs.length === 0) emit({ type: 'removeFolder', folder: resultFolder(id) });
    else if (epoch > 0)
      emit({ type: 'pruneFolder', folder: resultFolder(id), keep: record.resultBlobs, epoch });
    for (const location of uploadsOf(record.spec)) {
      const isIdle = [...this.uploads.get(location)!].every((job) => this.ended.has(job));
      if (isIdle) emit({ type: 'keepUpload', location, forMs: UPLOAD_REUSE_MS });
    }
  }

  forgetOldJobs(): void {
    const { limits, nowMs } = this.context;
    for (const record of this.ended.values()) {
      if (this.ended.size <= limits.maxRetainedJobs && nowMs - record.job.endedAtMs < limits.retentionMs)
        return;
      this.forget(record);
    }
  }

  /** The record goes last: while it is there, a later master finishes the work. */
  private forget({ job: { id }, requestId, spec }: JobRecord): void {
    const { emit } = this.context;
    this.ended.delete(id);
    this.requests.delete(requestId);
    for (const location of uploadsOf(spec)) {
      const jobs = this.uploads.get(location)!;
      jobs.delete(id);
      if (jobs.size > 0) continue;
      this.uploads.delete(location);
      emit({ type: 'keepUpload', location, forMs: 0 });
    }
    emit({ type: 'removeFolder', folder: checkpointFolder(id) });
    emit({ type: 'removeFolder', folder: resultFolder(id) });
    emit({ type: 'deleteRecord', job: id });
  }
}
