// A worker's copies of blobs, on its own disk: of named graphs, and of its partitions' checkpoints. They outlive job
// processes. The store has everything too, so a copy that is damaged, or cannot be made, only costs a fetch.
import { readdir } from 'node:fs/promises';
import { checkpointFolder, type BlobStore } from '../../shared/store/blob-store';
import { DirectoryStore } from '../../shared/store/directory-store';
import { GraphRegister, snapshotFolder } from '../../shared/store/graph-register';
import { openStore } from '../../shared/store/open';
import type { TaskOrder } from './task-order';

/** A recovery should not wait for copies of what it fetches, so it leaves them to `CheckpointCopies`. */
export function cached(
  store: BlobStore,
  { cacheDirectory }: TaskOrder,
  { copiesFetched = true } = {},
): Pick<BlobStore, 'get' | 'put'> {
  if (!cacheDirectory) return store;
  const disk = new DirectoryStore(cacheDirectory);
  async function fetch(folder: string, name: string): Promise<Buffer> {
    const bytes = await store.get(folder, name);
    if (copiesFetched) await copy(disk, folder, name, [bytes]).catch(() => {});
    return bytes;
  }
  return {
    get: (folder, name) => disk.get(folder, name).catch(() => fetch(folder, name)),
    put: async (...blob) =>
      void (await Promise.all([store.put(...blob), copy(disk, ...blob).catch(() => {})])),
  };
}

async function copy(disk: BlobStore, ...[folder, name, pieces]: Parameters<BlobStore['put']>): Promise<void> {
  await disk.openFolder(folder);
  await disk.put(folder, name, pieces);
}

/** Removes the copies of snapshots that the store no longer has. */
export async function trimGraphCopies(store: BlobStore, { cacheDirectory }: TaskOrder): Promise<void> {
  if (!cacheDirectory) return;
  const folders = await readdir(cacheDirectory).catch(() => []);
  const kept = (await new GraphRegister(store).keys('folder')).map(snapshotFolder);
  const disk = new DirectoryStore(cacheDirectory);
  for (const folder of folders) {
    if (folder.startsWith(snapshotFolder('')) && !kept.includes(folder))
      await disk.removeFolder(folder).catch(() => {});
  }
}

/** Makes the disk hold exactly one task's part of the last committed checkpoint. It runs on the main thread. */
export class CheckpointCopies {
  private readonly disk: DirectoryStore;
  private readonly folder: string;
  /** Of the partitions that this task took over. It is tried once, since a full disk would fail it every time. */
  private fetching: 'not yet' | 'under way' | 'done' = 'not yet';

  constructor(
    directory: string,
    private readonly order: TaskOrder,
  ) {
    this.disk = new DirectoryStore(directory);
    this.folder = checkpointFolder(order.job);
  }

  async committed(blobs: string[]): Promise<void> {
    // Trimming would take a half-written copy.
    if (this.fetching === 'under way') return;
    await this.disk.keepOnly(this.folder, blobs).catch(() => {});
    if (this.fetching === 'done') return;
    this.fetching = 'under way';
    void this.fetchMissing(blobs)
      .catch(() => {})
      .then(() => (this.fetching = 'done'));
  }

  private async fetchMissing(blobs: string[]): Promise<void> {
    const { disk, folder } = this;
    const present = new Set(await disk.list(folder));
    const missing = blobs.filter((name) => !present.has(name));
    if (missing.length === 0) return;
    const store = await openStore(this.order.store);
    try {
      for (const name of missing) {
        // A later checkpoint may have dropped it.
        const bytes = await store.get(folder, name).catch(() => undefined);
        if (bytes) await copy(disk, folder, name, [bytes]);
      }
    } finally {
      await store.close();
    }
  }
}
