import { hasEnded } from '../machine/record';
import type { WatchEvent } from '../view';

/** About 130,000 supersteps of two workers. Past it, the oldest events go. */
const MAX_HISTORY_BYTES = 64 * 2 ** 20;
/** Console output and traces stop here, so that they cannot push the supersteps out. */
const MAX_CHATTER_BYTES = 32 * 2 ** 20;
const MAX_BATCH_BYTES = 2 ** 20;
/** A message to each watcher for each superstep would cost as much as a short superstep does. */
const BATCH_MS = 25;

/** One job's events. Each watcher reads at its own pace, so a slow one holds up nobody and costs no memory. */
export class History {
  private readonly events: WatchEvent[] = [];
  private readonly wakeUps = new Set<() => void>();
  private dropped = 0;
  private stored = 0;
  private bytes = 0;
  private chatterBytes = 0;
  /** Only the newest is of interest, and it is not stored. */
  private progress?: WatchEvent;
  private timer?: NodeJS.Timeout;

  constructor(stored: WatchEvent[] = []) {
    for (const event of stored) this.append(event);
    this.markStored();
  }

  get length(): number {
    return this.events.length;
  }

  add(event: WatchEvent): void {
    if (event.event === 'job') this.progress = undefined;
    if (event.event === 'progress') this.progress = event;
    else if (isChatter(event)) this.addChatter(event);
    else this.append(event);

    if (event.event === 'job') this.wake();
    else if (this.wakeUps.size > 0) this.timer ??= setTimeout(() => this.wake(), BATCH_MS);
  }

  unstored(): WatchEvent[] {
    return this.events.slice(Math.max(this.stored - this.dropped, 0));
  }

  markStored(): void {
    this.stored = this.dropped + this.events.length;
  }

  /** Ends after the job's final state, or when one of the signals is aborted. */
  async *watch(signals: AbortSignal[]): AsyncGenerator<WatchEvent[]> {
    let next = 0;
    let shownProgress: WatchEvent | undefined;
    while (!signals.some(({ aborted }) => aborted)) {
      const batch =
        next < this.dropped ? [warning(`${this.dropped - next} earlier events are no longer kept`)] : [];
      next = Math.max(next, this.dropped);
      for (let bytes = 0; next - this.dropped < this.events.length; next++) {
        const event = this.events[next - this.dropped];
        bytes += sizeOf(event);
        if (bytes > MAX_BATCH_BYTES && batch.length > 0) break;
        batch.push(event);
      }
      if (batch.length === 0 && this.progress && this.progress !== shownProgress) {
        batch.push((shownProgress = this.progress));
      }
      const last = batch.at(-1);
      if (last) yield batch;
      else await this.news(signals);
      if (last?.event === 'job' && hasEnded(last.job)) return;
    }
  }

  private addChatter(event: WatchEvent): void {
    if (this.chatterBytes > MAX_CHATTER_BYTES) return;
    this.append(event);
    if (this.chatterBytes <= MAX_CHATTER_BYTES) return;
    this.append(
      warning(`console output and traces passed ${MAX_CHATTER_BYTES / 2 ** 20} MiB; the rest is left out`),
    );
  }

  private append(event: WatchEvent): void {
    const bytes = sizeOf(event);
    this.events.push(event);
    this.bytes += bytes;
    if (isChatter(event)) this.chatterBytes += bytes;
    if (this.bytes <= MAX_HISTORY_BYTES) return;
    // An eighth at a time, so that the cost for each event stays flat.
    let count = 0;
    while (this.bytes > (MAX_HISTORY_BYTES * 7) / 8) this.bytes -= sizeOf(this.events[count++]);
    this.events.splice(0, count);
    this.dropped += count;
  }

  private news(signals: AbortSignal[]): Promise<void> {
    return new Promise((resolve) => {
      const wakeUp = (): void => {
        this.wakeUps.delete(wakeUp);
        for (const signal of signals) signal.removeEventListener('abort', wakeUp);
        resolve();
      };
      this.wakeUps.add(wakeUp);
      for (const signal of signals) signal.addEventListener('abort', wakeUp);
    });
  }

  private wake(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const wakeUp of this.wakeUps) wakeUp();
  }
}

function isChatter(event: WatchEvent): boolean {
  return event.event === 'trace' || (event.event === 'note' && event.note.kind === 'log');
}

function warning(text: string): WatchEvent {
  return { event: 'note', note: { kind: 'warning', text, worker: '' } };
}

/** About the size of its JSON. Supersteps are estimated, because they are on the hot path. */
function sizeOf(event: WatchEvent): number {
  if (event.event !== 'superstep') return Buffer.byteLength(JSON.stringify(event));
  return 200 + 150 * event.superstep.workers.length + event.superstep.aggregatorsJson.length;
}
