import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../shared/errors';
import type { Logger } from '../../shared/log';
import {
  checkpointFolder,
  resultFolder,
  StoreUnavailableError,
  type BlobStore,
} from '../../shared/store/blob-store';
import { uploadFolderOf } from '../../shared/store/uploads';
import { NamedGraphs } from '../graphs';
import type { Limits } from '../limits';
import { Machine, TICK_MS } from '../machine/machine';
import type { Effect, Event, StorageEffect } from '../machine/protocol';
import { hasEnded, uploadsOf, type JobRecord, type UploadDigests } from '../machine/record';
import type { Job, JobSpec } from '../messages';
import type { Records } from '../records/records';
import { Refusal } from '../refusal';
import type { WatchEvent } from '../view';
import { Catalog } from './catalog';
import { EffectQueue } from './effect-queue';
import { checkRepeat } from './repeat';
import { Streams } from './streams';

const STORE_RETRY_PAUSE_MS = 200;

export interface TermSettings {
  store: BlobStore;
  graphStore: BlobStore;
  limits: Limits;
  logger: Logger;
  /** Set when no later master would tidy up after this one: folders then expire by themselves. */
  folderLifetimeMs?: number;
  onEvent(job: Job, event: WatchEvent): void;
}

/** One unbroken time as leader: feeds a state machine and carries out its effects. Nothing in it outlives it. */
export class Term {
  readonly machine: Machine;
  readonly catalog: Catalog;
  readonly graphs: NamedGraphs;
  readonly streams = new Streams();
  /** Aborted when the term is over. */
  readonly over: AbortSignal;
  private readonly queue = new EffectQueue((error) => this.abdicate(error));
  /** Times are counted on from here, so that setting the system clock fires no timeout. */
  private readonly clockOriginMs = Date.now() - performance.now();

  constructor(
    private readonly records: Records,
    private readonly settings: TermSettings,
  ) {
    this.machine = new Machine(settings.limits);
    this.catalog = new Catalog(records, settings.onEvent);
    const isLocal = settings.folderLifetimeMs !== undefined;
    this.graphs = new NamedGraphs(settings.graphStore, (job) => this.catalog.find(job)?.job, isLocal);
    this.over = records.lost;
    setMaxListeners(0, this.over);
  }

  async begin(): Promise<void> {
    const records = await this.catalog.load();
    this.over.throwIfAborted();
    const ticks = setInterval(() => this.handle({ type: 'tick' }), TICK_MS);
    this.over.addEventListener('abort', () => {
      clearInterval(ticks);
      this.streams.closeAll(this.ended().message);
    });
    this.handle({ type: 'tookOver', records });
    if (records.some(({ spec }) => usesGraphs(spec))) this.tidyGraphs();
    const { store, logger } = this.settings;
    void store.keepTidy?.(this.over, (reason) => logger.warn({ reason }, 'could not tidy the store'));
  }

  handle(event: Event): void {
    if (this.over.aborted) return;
    const effects = this.machine.handle(event, this.clockOriginMs + performance.now());
    this.queue.push(effects.map((effect) => () => this.carryOut(effect)));
  }

  async submit(spec: JobSpec, givenRequestId: string, uploadDigests: UploadDigests): Promise<Job> {
    const job = randomBytes(6).toString('hex');
    const requestId = givenRequestId || job;
    const isRepeat = this.machine.jobOfRequest(requestId) !== undefined;
    const holds = usesGraphs(spec) && !isRepeat;
    const snapshot = holds ? await this.graphs.hold(job, spec) : undefined;
    const partitions = spec.partitions || (snapshot ? Math.max(snapshot.manifests.length, spec.workers) : 0);
    let accepted: string | undefined;
    try {
      this.handle({ type: 'submitted', job, requestId, spec: { ...spec, partitions }, uploadDigests });
      accepted = this.machine.jobOfRequest(requestId)!;
    } finally {
      if (holds && accepted !== job) await this.graphs.release(job);
    }
    await this.caughtUp();
    const entry = this.catalog.get(accepted);
    if (accepted !== job) checkRepeat(entry.record, spec, uploadDigests);
    return entry.job;
  }

  async cancel(job: string): Promise<Job> {
    this.handle({ type: 'cancelled', job });
    await this.caughtUp();
    return this.catalog.get(job).job;
  }

  /** Ends every job and removes all that they have in the store. */
  async discardJobs(): Promise<void> {
    for (const { job } of this.catalog.all()) this.handle({ type: 'cancelled', job: job.id });
    await this.caughtUp();
    const folders = this.catalog
      .all()
      .flatMap(({ job: { id }, record }) => [
        checkpointFolder(id),
        resultFolder(id),
        ...uploadsOf(record.spec).map(uploadFolderOf),
      ]);
    if (this.catalog.all().some(({ record }) => usesGraphs(record.spec))) await this.graphs.catchUp();
    await Promise.all(folders.map((folder) => this.settings.store.removeFolder(folder)));
  }

  /** What a caller is told whose request the end of the term cut short. */
  ended(): Refusal {
    return new Refusal('UNAVAILABLE', `this master no longer leads: ${messageOf(this.over.reason)}`);
  }

  /** Waits until every effect so far has been carried out. */
  private caughtUp(): Promise<void> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(this.ended());
      if (this.over.aborted) return giveUp();
      this.over.addEventListener('abort', giveUp);
      this.queue.push([
        () => {
          this.over.removeEventListener('abort', giveUp);
          resolve();
        },
      ]);
    });
  }

  private carryOut(effect: Effect): Promise<void> | void {
    this.over.throwIfAborted();
    switch (effect.type) {
      case 'publish':
        return this.catalog.publish(effect.job, effect.event);
      case 'startTasks':
      case 'stopTasks':
      case 'tellTasks':
      case 'dismissWorker':
        return this.streams.deliver(effect);
      case 'save':
        return this.save(effect.record, effect.events);
      case 'deleteRecord':
        return this.catalog.delete(effect.job);
      default:
        return this.changeStorePatiently(effect);
    }
  }

  private async save(record: JobRecord, events: WatchEvent[]): Promise<void> {
    await this.catalog.save(record, events);
    if (hasEnded(record.job) && usesGraphs(record.spec)) this.tidyGraphs();
  }

  /** If it fails, the next call about graphs does the same. */
  private tidyGraphs(): void {
    const { logger } = this.settings;
    this.graphs
      .catchUp()
      .catch((error) => logger.warn({ reason: messageOf(error) }, 'could not tidy the graphs'));
  }

  private async changeStorePatiently(effect: StorageEffect): Promise<void> {
    while (!this.over.aborted) {
      try {
        return await this.changeStore(effect);
      } catch (error) {
        const reason = messageOf(error);
        this.settings.logger.warn({ effect: effect.type, reason }, 'could not change the store');
        if (!(error instanceof StoreUnavailableError)) {
          // The other changes only tidy up, and are made again when the job expires.
          if (effect.type === 'openFolder') this.handle({ type: 'storeRefused', job: effect.job, reason });
          return;
        }
        await sleep(STORE_RETRY_PAUSE_MS);
      }
    }
  }

  private async changeStore(effect: StorageEffect): Promise<void> {
    const { store, folderLifetimeMs = null } = this.settings;
    switch (effect.type) {
      case 'openFolder':
        await store.openFolder(effect.folder);
        if (folderLifetimeMs) await store.expireFolder(effect.folder, folderLifetimeMs);
        return;
      case 'removeFolder':
        return store.removeFolder(effect.folder);
      case 'keepUpload': {
        const folder = uploadFolderOf(effect.location);
        if (effect.forMs === 0) return store.removeFolder(folder);
        return store.expireFolder(folder, effect.forMs ?? folderLifetimeMs);
      }
      case 'pruneFolder':
        return store.keepOnly(effect.folder, effect.keep, effect.epoch);
    }
  }

  /** The machine is now ahead of the records, so a new term must start from them. */
  private abdicate(error: unknown): void {
    if (this.over.aborted) return;
    this.settings.logger.error(
      { reason: messageOf(error) },
      'could not store a job record; giving up the lease',
    );
    void this.records.release();
  }
}

function usesGraphs({ input, saveAs }: JobSpec): boolean {
  return Boolean(input?.graph || saveAs);
}
