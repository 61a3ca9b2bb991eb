import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The Linux control group that accounts for this process's memory, and for its children's. */
export class MemoryGroup {
  constructor(private readonly folder: string) {}

  /** There is none on other systems. */
  static find(root = '/'): MemoryGroup | undefined {
    const membership = textOf(join(root, 'proc/self/cgroup'));
    const firstVersion = /^\d+:memory:(.*)/m.exec(membership);
    const path = (firstVersion ?? /^0::(.*)/m.exec(membership))?.[1];
    if (path === undefined) return undefined;
    const mount = join(root, 'sys/fs/cgroup', firstVersion ? 'memory' : '');
    // A container may be told its group's path on the host, but have that group mounted at the top.
    const folder = [join(mount, path), mount].find((folder) => textOf(join(folder, 'memory.stat')));
    return folder ? new MemoryGroup(folder) : undefined;
  }

  /** How many of its processes the system has killed for lack of memory. */
  killCount(): number {
    return figureIn(this.read('events') || this.read('oom_control'), 'oom_kill');
  }

  /** At its limit, the system kills all its processes and not just the largest. Kubernetes asks for that. */
  diesAsOne(): boolean {
    const canSwap = !['', '0'].includes(this.read('swap.max'));
    return this.read('oom.group') === '1' && !canSwap;
  }

  /** The share of its limit that is in use, leaving out cached files, which the system can drop. */
  fullness(): number {
    const limitBytes = Number(this.read('max')) || Infinity;
    const usage = this.read('stat');
    return (figureIn(usage, 'anon') + figureIn(usage, 'shmem')) / limitBytes;
  }

  private read(name: string): string {
    return textOf(join(this.folder, `memory.${name}`));
  }
}

/** 0 if the process is gone. */
export function residentKib(pid: number): number {
  return figureIn(textOf(`/proc/${pid}/status`), 'VmRSS:');
}

function figureIn(text: string, name: string): number {
  return Number(new RegExp(`^${name}\\s+(\\d+)`, 'm').exec(text)?.[1] ?? 0);
}

/** Which files exist depends on the kernel and on the container. */
function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8').trim();
  } catch {
    return '';
  }
}
