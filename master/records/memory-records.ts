import type { JobRecord } from '../machine/record';
import type { WatchEvent } from '../view';
import type { Election, Records } from './records';

/** For a local run, whose only master takes its jobs with it. */
export const uncontested: Election = {
  tryToLead: async () => new MemoryRecords(),
  close: () => {},
};

class MemoryRecords implements Records {
  private readonly ending = new AbortController();
  private readonly histories = new Map<string, WatchEvent[]>();
  readonly lost = this.ending.signal;

  async load(): Promise<JobRecord[]> {
    return [];
  }

  async history(job: string): Promise<WatchEvent[]> {
    return this.histories.get(job) ?? [];
  }

  async save({ job }: JobRecord, events: WatchEvent[], historyLength: number): Promise<void> {
    const history = this.histories.get(job.id) ?? [];
    for (const event of events) history.push(event);
    history.splice(0, history.length - historyLength);
    this.histories.set(job.id, history);
  }

  async delete(job: string): Promise<void> {
    this.histories.delete(job);
  }

  async release(): Promise<void> {
    this.ending.abort(new Error('the master is stopping'));
  }
}
