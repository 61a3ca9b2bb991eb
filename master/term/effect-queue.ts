/** Carries out work strictly in order. While nothing is waiting, work that returns no promise costs no delay. */
export class EffectQueue {
  private readonly waiting: (() => Promise<void> | void)[] = [];
  private busy = false;

  /** After an error, nothing more is done. */
  constructor(private readonly onError: (error: unknown) => void) {}

  push(works: (() => Promise<void> | void)[]): void {
    for (const work of works) this.waiting.push(work);
    if (!this.busy) this.drain().catch(this.onError);
  }

  private async drain(): Promise<void> {
    this.busy = true;
    while (this.waiting.length > 0) {
      for (const work of this.waiting.splice(0)) {
        const pending = work();
        if (pending) await pending;
      }
    }
    this.busy = false;
  }
}
