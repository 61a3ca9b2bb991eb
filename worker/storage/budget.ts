/** What can move its memory to disk. */
export interface Spiller {
  /** Moves about so many bytes, or all that it has, and returns how many it moved. */
  spill(bytes: number): number;
}

/** Asking the system for the resident size takes about 10 µs. */
const LOOK_INTERVAL_MS = 2;
/** The part of the budget that stays free for what is allocated between two looks. */
const HEADROOM = 0.2;
/** Each clearing frees this part of the budget more than it must, so that the next does not follow at once. */
const MARGIN = 0.05;
const WARN_FROM = 1.2;

export interface BudgetSettings {
  /** For the whole process. */
  bytes: number;
  threads: number;
  /** Called once, if the process is seen well beyond its budget. */
  onExceeded(residentBytes: number): void;
}

/**
 * Keeps the process's resident memory within its budget. It counts nothing, but asks the system, so it also sees what
 * the job's own code holds. When memory is short it collects garbage, and then moves edges and rows to disk. Where bytes
 * lie changes no result, so threads need not agree.
 */
class Budget {
  /** At the last look, collecting garbage did not make enough room. What is stored now should go straight to disk. */
  isShort = false;
  private settings: BudgetSettings = { bytes: Infinity, threads: 1, onExceeded: () => {} };
  private spillers: WeakRef<Spiller>[] = [];
  private pruneAtLength = 0;
  private nextLookMs = 0;
  /** The least that was resident since the last clearing. Another would find nothing new until this has grown. */
  private settledBytes = 0;
  private hasWarned = false;

  set(settings: BudgetSettings): void {
    Object.assign(this, new Budget(), { settings });
  }

  /** It is forgotten once it has spilled all that it has, or is garbage. */
  watch(spiller: Spiller): void {
    if (this.spillers.push(new WeakRef(spiller)) < this.pruneAtLength) return;
    this.spillers = this.spillers.filter((each) => each.deref());
    this.pruneAtLength = 2 * this.spillers.length + 1024;
  }

  /** For memory that only saves time. */
  hasRoomFor(bytes: number): boolean {
    return this.excessOf(process.memoryUsage.rss()) + bytes * this.settings.threads <= 0;
  }

  /** Cheap enough to call wherever memory may have grown. */
  look(): void {
    if (performance.now() < this.nextLookMs) return;
    const { bytes, onExceeded } = this.settings;
    const residentBytes = process.memoryUsage.rss();
    if (residentBytes > WARN_FROM * bytes && !this.hasWarned) {
      this.hasWarned = true;
      onExceeded(residentBytes);
    }
    this.settledBytes = Math.min(this.settledBytes, residentBytes);
    // A job that cannot be kept within its budget should not spend its time on collections.
    const step = this.settledBytes > WARN_FROM * bytes ? this.settledBytes / 4 : (MARGIN / 2) * bytes;
    const hasGrown = residentBytes - this.settledBytes > step;
    if (this.excessOf(residentBytes) <= -MARGIN * bytes) this.isShort = false;
    else if (this.excessOf(residentBytes) > 0 && (hasGrown || this.spillers.length > 0)) this.clear();
    this.nextLookMs = performance.now() + LOOK_INTERVAL_MS;
  }

  private clear(): void {
    const { bytes, threads } = this.settings;
    globalThis.gc?.();
    const wanted = this.excessOf(process.memoryUsage.rss()) + MARGIN * bytes;
    this.isShort = wanted > 0;
    if (this.isShort && this.spill(wanted / threads) > 0) globalThis.gc?.();
    this.settledBytes = process.memoryUsage.rss();
  }

  /** The newest go first. What was made together, and may share a buffer, then goes together. */
  private spill(wantedBytes: number): number {
    let spilled = 0;
    while (spilled < wantedBytes && this.spillers.length > 0) {
      const moved =
        this.spillers
          .at(-1)!
          .deref()
          ?.spill(wantedBytes - spilled) ?? 0;
      if (moved === 0) this.spillers.pop();
      spilled += moved;
    }
    return spilled;
  }

  private excessOf(residentBytes: number): number {
    return residentBytes - (1 - HEADROOM) * this.settings.bytes;
  }
}

/** This thread's. */
export const budget = new Budget();
