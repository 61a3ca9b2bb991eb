// A worker's copies of blobs, on its own disk: of named graphs, and of its partitions' checkpoints. They outlive job
// processes. The store has everything too, so a copy that is damaged, or cannot be made, only costs a fetch.
import { readdir } from 'node:fs/promises';
import type { Saved } from '../../shared/rpc/generated/superstep/cluster/v1/Saved';
import { checkpointFolder, type BlobStore } from '../../shared/store/blob-store';
import { DirectoryStore } from '../../shared/store/directory-store';
import { GraphRegister, snapshotFolder } from '../../shared/store/graph-register';
import type { TaskOrder } from './task-order';

export function cached(store: BlobStore, { cacheDirectory }: TaskOrder): Pick<BlobStore, 'get' | 'put'> {
  if (!cacheDirectory) return store;
  const disk = new DirectoryStore(cacheDirectory);
  const copy: BlobStore['put'] = (folder, name, pieces) =>
    disk
      .openFolder(folder)
      .then(() => disk.put(folder, name, pieces))
      .catch(() => {});
  async function fetch(folder: string, name: string): Promise<Buffer> {
    const bytes = await store.get(folder, name);
    await copy(folder, name, [bytes]);
    return bytes;
  }
  return {
    get: (folder, name) => disk.get(folder, name).catch(() => fetch(folder, name)),
    put: async (...blob) => void (await Promise.all([store.put(...blob), copy(...blob)])),
  };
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

/** Leaves only this task's part of the checkpoint that has just been committed. */
export async function trimCheckpointCopies(
  { blobs }: Saved,
  { cacheDirectory, job }: TaskOrder,
): Promise<void> {
  if (cacheDirectory)
    await new DirectoryStore(cacheDirectory).keepOnly(checkpointFolder(job), blobs!).catch(() => {});
}
