import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkpointFolder } from '../../shared/store/blob-store';

const NAME = /^superstep-cache-(\d+)-[0-9a-f]+$/;
/** A worker is not told whether a stopped job will come back. A change of master takes far less than this. */
const KEEP_AFTER_STOP_MS = 60_000;

/** The folder in which job processes keep their copies (task/cache.ts). The first to need it makes it. */
export class CacheFolder {
  readonly path: string;
  private readonly removals = new Map<string, NodeJS.Timeout>();

  constructor(private readonly parent = tmpdir()) {
    this.path = join(parent, `superstep-cache-${process.pid}-${randomBytes(12).toString('hex')}`);
    process.on('exit', this.close);
  }

  /** Removes the folders of workers that were killed. Taking a live worker's by mistake would only slow that one down. */
  async clearLeftovers(): Promise<void> {
    for (const name of await readdir(this.parent).catch(() => [])) {
      const [path, pid] = [join(this.parent, name), Number(NAME.exec(name)?.[1])];
      // In a restarted container, the dead worker had this one's process id.
      if (pid && path !== this.path && (pid === process.pid || !isRunning(pid))) await remove(path);
    }
  }

  taskStarted(job: string): void {
    clearTimeout(this.removals.get(job));
    this.removals.delete(job);
  }

  taskEnded(job: string, hasFinished: boolean): void {
    const removeCopies = (): void => {
      this.removals.delete(job);
      void remove(join(this.path, checkpointFolder(job)));
    };
    clearTimeout(this.removals.get(job));
    this.removals.set(job, setTimeout(removeCopies, hasFinished ? 0 : KEEP_AFTER_STOP_MS).unref());
  }

  readonly close = (): void => {
    process.off('exit', this.close);
    this.removals.forEach((timer) => clearTimeout(timer));
    try {
      rmSync(this.path, { recursive: true, force: true });
    } catch {
      // The next worker clears it.
    }
  };
}

function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true }).catch(() => {});
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
