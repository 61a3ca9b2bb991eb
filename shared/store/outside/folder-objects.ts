import { constants } from 'node:fs';
import { access, mkdir, open, readdir, readFile, rmdir, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ClusterError } from '../../errors';
import { describeFileError } from '../../files/local-path';
import { StoreUnavailableError } from '../blob-store';
import type { Objects } from './objects';

const PATIENCE_MS = 10_000;
const RETRY_DELAY_MS = 200;
const FULL = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const REFUSED = ['EACCES', 'EPERM', 'EROFS', 'EEXIST', 'ENOTDIR', 'EISDIR'];

/** Files in a folder that masters and workers share, such as an NFS mount. */
export class FolderObjects implements Objects {
  constructor(
    private readonly location: string,
    private readonly path: string,
  ) {}

  async create(): Promise<void> {
    await this.patiently(() => mkdir(this.path, { recursive: true, mode: 0o770 }));
  }

  discard(): Promise<void> {
    return this.patiently(() => rmdir(this.path));
  }

  /** Needs no draft, since nobody reads a blob until all of it is written. A repeat must not empty the file first. */
  write(key: string, bytes: Buffer): Promise<void> {
    return this.patiently(async () => {
      const file = await open(join(this.path, key), constants.O_WRONLY | constants.O_CREAT, 0o660);
      try {
        await file.writeFile(bytes);
        await file.truncate(bytes.length);
        await file.sync();
      } finally {
        await file.close();
      }
      await this.syncNames();
    });
  }

  read(key: string): Promise<Buffer | null> {
    return this.patiently(() => this.unlessMissing(() => readFile(join(this.path, key))));
  }

  async list(prefix: string): Promise<string[]> {
    return (await this.patiently(() => readdir(this.path))).filter((key) => key.startsWith(prefix));
  }

  async remove(key: string): Promise<void> {
    await this.patiently(() => this.unlessMissing(() => unlink(join(this.path, key))));
  }

  /** A file counts as missing only if its folder is there both before and after the look. */
  private async unlessMissing<T>(operation: () => Promise<T>): Promise<T | null> {
    await access(this.path);
    try {
      return await operation();
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
      await access(this.path);
      return null;
    }
  }

  /** Windows and some network file systems cannot sync a folder. */
  private async syncNames(): Promise<void> {
    const folder = await open(this.path).catch(() => undefined);
    await folder?.sync().catch(() => {});
    await folder?.close();
  }

  private async patiently<T>(operation: () => Promise<T>): Promise<T> {
    let deadline: number | undefined;
    for (;;) {
      try {
        return await operation();
      } catch (error) {
        const store = `the store ${this.location}`;
        const reason = describeFileError(error);
        if (FULL.includes(codeOf(error)))
          throw new ClusterError(`${store} is full (${reason}): make room, or drop a named graph`);
        if (REFUSED.includes(codeOf(error))) throw new ClusterError(`cannot use ${store}: ${reason}`);
        deadline ??= performance.now() + PATIENCE_MS;
        if (performance.now() >= deadline) {
          throw new StoreUnavailableError(
            codeOf(error) === 'ENOENT'
              ? `${store} is not at ${this.path}: every master and worker needs the same shared folder as its --data-dir`
              : `${store} does not answer: ${reason}`,
          );
        }
        await sleep(RETRY_DELAY_MS);
      }
    }
  }
}

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';
