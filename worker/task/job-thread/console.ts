import { Console } from 'node:console';
import { Writable } from 'node:stream';
import type { Master } from '../../engine/master';

/** For each thread. */
const BURST_LINES = 200;
const LINES_PER_SECOND = 20;
const LONGEST_LINE = 4000;

/**
 * Sends the job's console output to its client, except while it `isEcho` of what another thread prints. Returns a
 * function that reports what was left out.
 */
export function captureConsole(master: Master, isEcho: () => boolean): () => void {
  let allowance = BURST_LINES;
  let refilledAtMs = performance.now();
  let dropped = 0;

  function reportDropped(): void {
    if (dropped > 0) master.note('log', `(${dropped} more lines of console output were left out)`);
    dropped = 0;
  }

  function hasRoom(): boolean {
    const now = performance.now();
    allowance = Math.min(BURST_LINES, allowance + ((now - refilledAtMs) / 1000) * LINES_PER_SECOND);
    refilledAtMs = now;
    if (allowance < 1) dropped++;
    return allowance >= 1;
  }

  // Console keeps writing to a stream until the event loop turns, so nothing may be queued in it.
  const output = Object.assign(new Writable(), {
    write(text: string): boolean {
      if (isEcho() || !hasRoom()) return true;
      allowance--;
      reportDropped();
      const line = text.replace(/\n$/, '');
      master.note('log', line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line);
      return true;
    },
  });
  globalThis.console = new Console({ stdout: output, ignoreErrors: false, colorMode: false });
  return reportDropped;
}
