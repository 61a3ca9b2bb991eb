import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ClusterError, messageOf, SuperstepError } from '../errors';
import { unneededBy, type BlobStore } from './blob-store';
import { blobPath, ClosedFolderError, readChunkFile, STORED_CHUNK_BYTES, writeChunks } from './chunks';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** One file for each blob. A local run does not outlive a crash of the machine, so only a `lasting` store is synced. */
export class DirectoryStore implements BlobStore {
  private readonly expiries = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly directory: string,
    private readonly lasting = false,
  ) {}

  async openFolder(folder: string): Promise<void> {
    await this.explained(mkdir(this.pathOf(folder), { recursive: true, mode: 0o700 }));
  }

  put(folder: string, name: string, pieces: readonly Uint8Array[]): Promise<void> {
    return this.explained(
      this.writeWhole(folder, name, pieces).catch((error) => {
        throw isMissing(error) ? new ClosedFolderError(folder) : error;
      }),
    );
  }

  async get(folder: string, name: string): Promise<Buffer> {
    const file = await this.explained(open(this.pathOf(folder, name)).catch(nothingIfMissing));
    return this.explained(readChunkFile(blobPath(folder, name), file).finally(() => file?.close()));
  }

  async keepOnly(folder: string, names: readonly string[], epoch?: number): Promise<void> {
    const path = this.pathOf(folder);
    const isUnneeded = unneededBy(names, epoch);
    const files = (await this.explained(readdir(path).catch(nothingIfMissing))) ?? [];
    const dropped = files.filter((file) => isUnneeded(decodeURIComponent(file)));
    await this.explained(Promise.all(dropped.map((file) => rm(join(path, file), { force: true }))));
  }

  async list(folder: string): Promise<string[]> {
    const files = (await this.explained(readdir(this.pathOf(folder)).catch(nothingIfMissing))) ?? [];
    return files.filter((file) => !file.startsWith('.')).map(decodeURIComponent);
  }

  remove(folder: string, name: string): Promise<void> {
    return this.explained(rm(this.pathOf(folder, name), { force: true }));
  }

  async removeFolder(folder: string): Promise<void> {
    await this.expireFolder(folder, null);
    // Moved away first, so that no writer can slip a file in while it is emptied.
    const doomed = join(this.directory, `.${randomUUID()}`);
    await this.explained(rename(this.pathOf(folder), doomed).catch(nothingIfMissing));
    await this.explained(rm(doomed, { recursive: true, force: true, maxRetries: 3 }));
  }

  async expireFolder(folder: string, afterMs: number | null): Promise<void> {
    clearTimeout(this.expiries.get(folder));
    this.expiries.delete(folder);
    if (afterMs === null) return;
    // What cannot be removed now goes with the whole directory when the run ends.
    const expire = (): void => void this.removeFolder(folder).catch(() => {});
    this.expiries.set(folder, setTimeout(expire, Math.min(afterMs, LONGEST_TIMER_MS)).unref());
  }

  async close(): Promise<void> {
    this.expiries.forEach((timer) => clearTimeout(timer));
    this.expiries.clear();
  }

  private async writeWhole(folder: string, name: string, pieces: readonly Uint8Array[]): Promise<void> {
    const draft = join(this.pathOf(folder), `.${randomUUID()}`);
    const file = await open(draft, 'wx', 0o600);
    try {
      await writeChunks(blobPath(folder, name), pieces, async (index, parts) => {
        const { bytesWritten } = await file.writev(parts, index * STORED_CHUNK_BYTES);
        const bytes = parts.reduce((sum, part) => sum + part.byteLength, 0);
        if (bytesWritten < bytes) throw new Error('no space left on device');
      })
        .then(() => (this.lasting ? file.sync() : undefined))
        .finally(() => file.close());
      await rename(draft, this.pathOf(folder, name));
    } catch (error) {
      await rm(draft, { force: true });
      throw error;
    }
  }

  private pathOf(...names: string[]): string {
    return join(this.directory, ...names.map(fileName));
  }

  private async explained<T>(operation: Promise<T>): Promise<T> {
    try {
      return await operation;
    } catch (error) {
      if (error instanceof SuperstepError) throw error;
      throw new ClusterError(
        `cannot keep ${this.lasting ? 'graphs' : 'checkpoints'} in ${this.directory}: ${messageOf(error)}`,
      );
    }
  }
}

/** Has no slash and never starts with a dot, which marks the store's own files. */
function fileName(name: string): string {
  return encodeURIComponent(name).replace(/^\./, '%2E');
}

function isMissing(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ENOENT';
}

function nothingIfMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
}
