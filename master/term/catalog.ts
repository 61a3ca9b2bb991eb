import { hasEnded, type JobRecord } from '../machine/record';
import type { Job } from '../messages';
import type { Records } from '../records/records';
import { Refusal } from '../refusal';
import type { WatchEvent } from '../view';
import { History } from './history';

interface Entry {
  record: JobRecord;
  /** Ahead of the record by the supersteps since it was stored. */
  job: Job;
  /** An ended job's history is only in the records. */
  history?: History;
}

/** The jobs as callers see them. It trails the state machine: a change shows only once it is stored. */
export class Catalog {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly records: Records,
    private readonly onEvent: (job: Job, event: WatchEvent) => void,
  ) {}

  async load(): Promise<JobRecord[]> {
    const records = await this.records.load();
    records.sort((a, b) => a.job.submittedAtMs - b.job.submittedAtMs);
    await Promise.all(
      records.map(async (record) => {
        const entry: Entry = { record, job: record.job };
        this.entries.set(record.job.id, entry);
        if (!hasEnded(record.job)) entry.history = new History(await this.records.history(record.job.id));
      }),
    );
    return records;
  }

  async save(record: JobRecord, events: WatchEvent[]): Promise<void> {
    const { job } = record;
    const history = this.entries.get(job.id)?.history ?? new History();
    await this.records.save(record, [...history.unstored(), ...events], history.length + events.length);
    this.entries.set(job.id, { record, job, history: hasEnded(job) ? undefined : history });
    for (const event of events) {
      history.add(event);
      this.onEvent(job, event);
    }
    history.markStored();
  }

  publish(job: Job, event: WatchEvent): void {
    const entry = this.get(job.id);
    entry.job = job;
    entry.history!.add(event);
    this.onEvent(job, event);
  }

  async delete(job: string): Promise<void> {
    this.entries.delete(job);
    await this.records.delete(job);
  }

  /** Newest first. */
  all(): Entry[] {
    return [...this.entries.values()].reverse();
  }

  find(job: string): Entry | undefined {
    return this.entries.get(job);
  }

  get(job: string): Entry {
    const entry = this.find(job);
    if (!entry) throw new Refusal('NOT_FOUND', `there is no job "${job.slice(0, 100)}"; it may have expired`);
    return entry;
  }

  async history(job: string): Promise<History> {
    const entry = this.get(job);
    if (entry.history) return entry.history;
    // The final state comes from the record, so that a watch ends even if the history has just expired.
    const earlier = (await this.records.history(job)).slice(0, -1);
    return new History([...earlier, { event: 'job', job: entry.job }]);
  }
}
