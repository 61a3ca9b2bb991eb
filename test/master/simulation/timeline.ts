/** Simulated time and chance. The same seed gives the same run. */
export class Timeline {
  nowMs = 1_000_000;
  /** The next step is last. */
  private readonly steps: { atMs: number; run: () => void }[] = [];

  constructor(private state: number) {}

  /** From 0 up to 1: a counter through the MurmurHash3 finaliser. */
  random(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return mix(this.state) / 2 ** 32;
  }

  /** Both ends included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.random() * (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)];
  }

  /** Steps due at the same time run in the order they were added. */
  after(ms: number, run: () => void): void {
    const atMs = this.nowMs + ms;
    let position = this.steps.length;
    while (position > 0 && this.steps[position - 1].atMs <= atMs) position--;
    this.steps.splice(position, 0, { atMs, run });
  }

  runFor(ms: number): void {
    const endMs = this.nowMs + ms;
    while (this.steps.length > 0 && this.steps.at(-1)!.atMs <= endMs) {
      const { atMs, run } = this.steps.pop()!;
      this.nowMs = atMs;
      run();
    }
    this.nowMs = endMs;
  }
}

export function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> 0;
}

/** A process: it can die, and while it is frozen its work piles up. */
export class Process {
  alive = true;
  private backlog?: (() => void)[];

  constructor(private readonly time: Timeline) {}

  run(work: () => void): void {
    if (this.backlog) this.backlog.push(work);
    else if (this.alive) work();
  }

  after(ms: number, work: () => void): void {
    this.time.after(ms, () => this.run(work));
  }

  every(ms: number, work: () => void): void {
    this.after(ms, () => {
      work();
      this.every(ms, work);
    });
  }

  freeze(ms: number): void {
    if (this.backlog) return;
    const backlog = (this.backlog = []);
    this.time.after(ms, () => {
      this.backlog = undefined;
      for (const work of backlog) this.run(work);
    });
  }
}
