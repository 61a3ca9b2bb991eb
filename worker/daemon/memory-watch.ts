import type { MemoryGroup } from './memory-group';

/** Leaves room for what a job can allocate between two looks. */
const NEARLY_FULL = 0.95;
const GUARD_INTERVAL_MS = 25;
const COUNT_INTERVAL_MS = 1000;
/** A large process takes seconds to end after it was killed. */
const KILL_TO_EXIT_MS = 10_000;

/** Notices kills for lack of memory, and warns before one that would take the daemon too. */
export class MemoryWatch {
  private readonly timers: NodeJS.Timeout[];
  private killCount: number;
  /** When each kill was noticed that no process has claimed. */
  private killTimesMs: number[] = [];

  constructor(
    private readonly group: MemoryGroup,
    onNearlyFull: () => void,
  ) {
    this.killCount = group.killCount();
    this.timers = [setInterval(() => this.countKills(), COUNT_INTERVAL_MS)];
    if (group.diesAsOne()) {
      this.timers.push(
        setInterval(() => group.fullness() >= NEARLY_FULL && onNearlyFull(), GUARD_INTERVAL_MS),
      );
    }
  }

  /** Whether a SIGKILL that has just ended a process came from the system. It counts its kills, but names none. */
  claimKill(): boolean {
    this.countKills();
    return this.killTimesMs.shift() !== undefined;
  }

  stop(): void {
    for (const timer of this.timers) clearInterval(timer);
  }

  private countKills(): void {
    const nowMs = performance.now();
    for (const count = this.group.killCount(); this.killCount < count; this.killCount++)
      this.killTimesMs.push(nowMs);
    this.killTimesMs = this.killTimesMs.filter((timeMs) => nowMs - timeMs < KILL_TO_EXIT_MS);
  }
}
