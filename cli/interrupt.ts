import { constants } from 'node:os';
import { CancelledError } from '../shared/errors';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Launchers such as npx pass on a Ctrl-C that this process has had from the terminal already. */
const ECHO_MS = 1_000;

export class Interrupted extends CancelledError {
  readonly exitStatus: number;

  constructor(readonly signal: (typeof SIGNALS)[number]) {
    super(`stopped by ${signal}`);
    this.exitStatus = 128 + constants.signals[signal];
  }
}

/** Aborts at the first Ctrl-C or SIGTERM, so that the command can clean up. A later one exits at once. */
export function interruptSignal(): AbortSignal {
  const interrupt = new AbortController();
  let firstAtMs = Infinity;
  for (const name of SIGNALS) {
    process.on(name, () => {
      const reason = new Interrupted(name);
      if (Date.now() - firstAtMs > ECHO_MS) process.exit(reason.exitStatus);
      firstAtMs = Math.min(firstAtMs, Date.now());
      interrupt.abort(reason);
    });
  }
  return interrupt.signal;
}

export function untilAborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    signal.addEventListener('abort', () => resolve());
  });
}
