import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../shared/errors';
import { decodeChunk, type ResultChunk } from '../shared/results/result-chunk';
import { DamagedBlobError, resultFolder } from '../shared/store/blob-store';
import type { Job, JobSpec, NamedGraph, Worker } from './messages';
import type { Election, Records } from './records/records';
import { Refusal } from './refusal';
import { logEvent } from './term/event-log';
import { Term, type TermSettings } from './term/term';
import type { MasterView, WatchEvent } from './view';

const CAMPAIGN_PAUSE_MS = 200;

/** Leads whenever the election allows, one term after another, and shows readers the current one. */
export class Leadership implements MasterView {
  private readonly listeners = new Set<(job: string, event: WatchEvent) => void>();
  private readonly stopping = new AbortController();
  private current?: Term;
  private records?: Records;
  private whyNot = '';

  constructor(
    private readonly election: Election,
    private readonly settings: Omit<TermSettings, 'onEvent'>,
    private readonly onChange: (isLeader: boolean) => void,
  ) {}

  /** Returns once this master leads or stands by. */
  async start(): Promise<void> {
    await this.campaign();
    void this.keepCampaigning();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.records?.release();
    this.election.close();
  }

  private async keepCampaigning(): Promise<void> {
    while (!this.stopping.signal.aborted) {
      if (this.isLeader()) await once(this.current!.over, 'abort');
      await sleep(CAMPAIGN_PAUSE_MS, undefined, { ref: false });
      if (!this.stopping.signal.aborted) await this.campaign();
    }
  }

  private async campaign(): Promise<void> {
    const { logger } = this.settings;
    try {
      this.records = await this.election.tryToLead();
      if (!this.records) return this.standBy('another master leads');
      this.stopping.signal.throwIfAborted();
      const term = new Term(this.records, {
        ...this.settings,
        onEvent: (job, event) => this.show(job, event),
      });
      await term.begin();
      term.over.throwIfAborted();
      term.over.addEventListener('abort', () => this.standBy(messageOf(term.over.reason)));
      this.current = term;
      this.whyNot = '';
      logger.info('leading');
      this.onChange(true);
    } catch (error) {
      await this.records?.release();
      this.records = undefined;
      this.standBy(`cannot use Redis: ${messageOf(error)}`);
    }
  }

  private standBy(reason: string): void {
    if (reason === this.whyNot) return;
    this.whyNot = reason;
    this.current = undefined;
    if (!this.stopping.signal.aborted) this.settings.logger.warn({ reason }, 'standing by');
    this.onChange(false);
  }

  private show(job: Job, event: WatchEvent): void {
    logEvent(this.settings.logger, job, event);
    for (const listener of this.listeners) listener(job.id, event);
  }

  /** The current term. On a standby, this refuses the caller. */
  term(): Term {
    if (!this.current)
      throw new Refusal('UNAVAILABLE', `this master is a standby: ${this.whyNot || 'starting'}`);
    return this.current;
  }

  isLeader(): boolean {
    return this.current !== undefined;
  }

  observe(listener: (job: string, event: WatchEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  list(limit: number): { jobs: Job[]; workers: Worker[] } {
    const { catalog, machine } = this.term();
    const newest = catalog.all().slice(0, limit);
    return { jobs: newest.map(({ job }) => job), workers: machine.workers() };
  }

  graphs(): Promise<NamedGraph[]> {
    return this.term().graphs.list();
  }

  status(job: string): Job {
    return this.term().catalog.get(job).job;
  }

  spec(job: string): JobSpec {
    return this.term().catalog.get(job).record.spec;
  }

  async *watch(job: string, signal: AbortSignal): AsyncGenerator<WatchEvent[]> {
    const term = this.term();
    const history = await term.catalog.history(job);
    yield* history.watch([signal, term.over]);
    if (term.over.aborted) throw term.ended();
  }

  async *resultChunks(job: string): AsyncGenerator<ResultChunk> {
    for await (const blob of this.resultBlobs(job)) yield decodeChunk(blob);
  }

  /** The result's chunks, still encoded. */
  async *resultBlobs(id: string): AsyncGenerator<Buffer> {
    const { job, spec, resultBlobs } = this.term().catalog.get(id).record;
    if (job.state !== 'JOB_STATE_SUCCEEDED') {
      const state = job.state.replace('JOB_STATE_', '').toLowerCase();
      throw new Refusal('FAILED_PRECONDITION', `job ${id} has no results: its state is ${state}`);
    }
    if (spec.output) {
      throw new Refusal('FAILED_PRECONDITION', `job ${id} wrote its results to ${spec.output.location}`);
    }
    for (const name of resultBlobs) {
      yield await this.settings.store.get(resultFolder(id), name).catch((error) => {
        if (!(error instanceof DamagedBlobError)) throw error;
        // A job that expired in mid-read is refused as such.
        this.status(id);
        throw new DamagedBlobError(`the result of job ${id} is lost; run the job again (${error.message})`);
      });
    }
  }
}
