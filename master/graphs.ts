import { hostname } from 'node:os';
import { unknownName } from '../algorithms/toolkit/names';
import { UsageError } from '../shared/errors';
import { DamagedBlobError, type BlobStore } from '../shared/store/blob-store';
import {
  checkGraphName,
  GraphRegister,
  snapshotFolder,
  summaryBlob,
  type Hold,
  type Snapshot,
} from '../shared/store/graph-register';
import { hasEnded } from './machine/record';
import type { Job, JobSpec, NamedGraph } from './messages';
import { Refusal } from './refusal';

/** A hold comes before its job's record. This is far longer than that takes, or than a deposed master goes on. */
const SUBMIT_GRACE_MS = 10 * 60_000;

/**
 * Keeps the named graphs. A job's snapshot gets its name once the job's record says that it has succeeded. Every call
 * first catches up on that, so a master that takes over finishes what the last one left.
 */
export class NamedGraphs {
  private readonly register: GraphRegister;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: BlobStore,
    private readonly jobOf: (id: string) => Job | undefined,
    private readonly isLocal: boolean,
  ) {
    this.register = new GraphRegister(store);
  }

  /** In the order of their names. */
  list(): Promise<NamedGraph[]> {
    return this.inTurn(async () => {
      const graphs: NamedGraph[] = [];
      for (const name of (await this.register.keys('name')).sort()) {
        const record = await this.named(name);
        if (!record) continue;
        const { vertices, edges, bytes, undirected, weighted, idType, savedAtMs, manifests } = record;
        graphs.push({
          name,
          vertices,
          edges,
          bytes,
          undirected,
          weighted,
          idType,
          savedAtMs,
          partitions: manifests.length,
        });
      }
      return graphs;
    });
  }

  drop(name: string): Promise<void> {
    checkGraphName(name);
    return this.inTurn(async () => {
      if (!(await this.register.keys('name')).includes(name)) throw await this.unknown(name);
      await this.register.delete('name', name);
      await this.removeUnused();
    });
  }

  /** Holds what a job that is about to be submitted reads and writes. Returns the snapshot that it reads. */
  hold(job: string, { input, saveAs, replace }: JobSpec): Promise<Snapshot | undefined> {
    return this.inTurn(async () => {
      const { register } = this;
      if (saveAs && !replace) await this.checkFree(saveAs);
      const hold: Hold = { writes: saveAs || undefined, sinceMs: Date.now() };
      if (this.isLocal) hold.process = { host: hostname(), pid: process.pid };
      // Another local run may drop the graph between the look and the hold.
      const look = async () =>
        input?.graph
          ? ((await this.named(input.graph)) ?? Promise.reject(await this.unknown(input.graph)))
          : undefined;
      do {
        hold.reads = await look();
        await register.set('hold', job, hold);
      } while ((await look())?.id !== hold.reads?.id);
      if (saveAs) {
        await register.set('folder', job, {});
        await this.store.openFolder(snapshotFolder(job));
      }
      return hold.reads;
    });
  }

  /** For a job that was never made. */
  release(job: string): Promise<void> {
    return this.inTurn(async () => {
      await this.register.delete('hold', job);
      await this.removeUnused();
    });
  }

  /** Names the snapshots of jobs that have succeeded, and removes those that nothing needs. */
  catchUp(): Promise<void> {
    return this.inTurn(async () => {});
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(() => this.settleHolds()).then(work);
    this.queue = result.catch(() => {});
    return result;
  }

  private async settleHolds(): Promise<void> {
    const over = (await this.holds()).filter(({ id, hold }) => this.isOver(id, hold));
    over.sort((a, b) => (this.jobOf(a.id)?.endedAtMs ?? 0) - (this.jobOf(b.id)?.endedAtMs ?? 0));
    for (const { id, hold } of over) {
      const job = this.jobOf(id);
      if (hold.writes && job?.state === 'JOB_STATE_SUCCEEDED') await this.publish(hold.writes, job);
      await this.register.delete('hold', id);
    }
    if (over.length > 0) await this.removeUnused();
  }

  private isOver(id: string, { process: holder, sinceMs }: Hold): boolean {
    const job = this.jobOf(id);
    if (job) return hasEnded(job);
    return holder
      ? holder.host === hostname() && !isAlive(holder.pid)
      : Date.now() - sinceMs > SUBMIT_GRACE_MS;
  }

  private async publish(name: string, { id, epoch, endedAtMs }: Job): Promise<void> {
    const { store } = this;
    const folder = snapshotFolder(id);
    const summary = await store.get(folder, summaryBlob(epoch)).catch(nothingIfDamaged);
    // The store has lost what it was given. The name keeps its earlier graph, and later calls still work.
    if (!summary) return;
    await store.keepOnly(
      folder,
      (await store.list(folder)).filter((blob) => blob.startsWith(`${epoch}-`)),
    );
    await this.register.set('name', name, { ...JSON.parse(summary.toString()), savedAtMs: endedAtMs });
  }

  private async removeUnused(): Promise<void> {
    const { register } = this;
    const held = async () => (await this.holds()).flatMap(({ id, hold }) => [id, hold.reads?.id]);
    // Another local run may turn a hold into a name meanwhile, or a name into a hold. In this order one of them is seen.
    const folders = await register.keys('folder');
    const used = await held();
    for (const name of await register.keys('name')) {
      const record = await register.get('name', name).catch(nothingIfDamaged);
      // Any folder may be that graph's.
      if (record === null) return;
      used.push(record?.id);
    }
    used.push(...(await held()));
    for (const id of folders.filter((each) => !used.includes(each))) {
      await this.store.removeFolder(snapshotFolder(id));
      await register.delete('folder', id);
    }
  }

  private async holds(): Promise<{ id: string; hold: Hold }[]> {
    const found = [];
    for (const id of await this.register.keys('hold')) {
      const hold = await this.register.get('hold', id).catch(nothingIfDamaged);
      if (hold) found.push({ id, hold });
    }
    return found;
  }

  private async named(name: string) {
    const record = await this.register.get('name', name).catch(nothingIfDamaged);
    if (record === null)
      throw new DamagedBlobError(`the record of the graph "${name}" is damaged: drop it, and load it again`);
    return record;
  }

  private async checkFree(name: string): Promise<void> {
    const isComing = (await this.holds()).some(({ hold }) => hold.writes === name);
    if (!isComing && !(await this.register.keys('name')).includes(name)) return;
    const state = isComing ? 'is being saved by another job' : 'exists already';
    throw new UsageError(`the graph "${name}" ${state}: give another name, or --replace`);
  }

  private async unknown(name: string): Promise<Refusal> {
    const names = await this.register.keys('name');
    const what = 'there is no graph';
    const message =
      names.length > 0
        ? unknownName(what, name, names.sort()).message
        : `${what} "${name}": \`superstep load\` makes one`;
    return new Refusal('NOT_FOUND', message);
  }
}

function nothingIfDamaged(error: unknown): null {
  if (error instanceof DamagedBlobError) return null;
  throw error;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
