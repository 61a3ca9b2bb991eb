export const BEAT_MS = 500;

/**
 * Notices that another process has gone quiet. It counts its own ticks rather than reading the clock, so time
 * in which this process was itself busy or suspended is not held against the other.
 */
export class SilenceWatch {
  private quietMs = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private limitMs: number,
    onSilence: (quietMs: number) => void,
  ) {
    this.timer = setInterval(() => {
      this.quietMs += BEAT_MS;
      if (this.quietMs <= this.limitMs) return;
      this.stop();
      onSilence(this.limitMs);
    }, BEAT_MS);
  }

  /** A sign of life came; the next is due within `limitMs`. */
  heard(limitMs: number): void {
    this.quietMs = 0;
    this.limitMs = limitMs;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
