import { readdir } from 'node:fs/promises';
import type { BlobStore } from '../../../shared/store/blob-store';
import { DirectoryStore } from '../../../shared/store/directory-store';
import { GraphRegister, snapshotFolder } from '../../../shared/store/graph-register';

/** Keeps the blobs of snapshots on the worker's disk. A copy that is damaged, or cannot be made, is fetched again. */
export function cached(store: BlobStore, directory: string): Pick<BlobStore, 'get' | 'put'> {
  const disk = new DirectoryStore(directory);
  async function fetch(folder: string, name: string): Promise<Buffer> {
    const bytes = await store.get(folder, name);
    await disk
      .openFolder(folder)
      .then(() => disk.put(folder, name, [bytes]))
      .catch(() => {});
    return bytes;
  }
  return {
    get: (folder, name) => disk.get(folder, name).catch(() => fetch(folder, name)),
    put: store.put.bind(store),
  };
}

/** Removes the copies of snapshots that the store no longer has. */
export async function trimCache(store: BlobStore, directory: string): Promise<void> {
  const copies = await readdir(directory).catch(() => []);
  const kept = (await new GraphRegister(store).keys('folder')).map(snapshotFolder);
  const disk = new DirectoryStore(directory);
  for (const folder of copies) if (!kept.includes(folder)) await disk.removeFolder(folder).catch(() => {});
}
