// Release 0.1 stored jobs without `threads`, `runs` and `moves`. Its workers had one thread each.
import type { JobRecord } from '../machine/record';
import type { Job } from '../messages';
import type { WatchEvent } from '../view';

export function withNewFields(record: JobRecord): JobRecord {
  return { ...record, job: completed(record.job) };
}

export function eventWithNewFields(event: WatchEvent): WatchEvent {
  return event.event === 'job' ? { ...event, job: completed(event.job) } : event;
}

function completed(job: Job): Job {
  return { ...job, threads: job.threads ?? job.workers.length, runs: job.runs ?? [], moves: job.moves ?? [] };
}
