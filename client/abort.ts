import { CancelledError } from '../shared/errors';

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (!signal?.aborted) return;
  if (signal.reason instanceof CancelledError) throw signal.reason;
  throw new CancelledError('the call was aborted', { cause: signal.reason });
}

/** Calls `react` when one of the signals is or gets aborted. Returns the function that stops listening. */
export function onAbort(signals: (AbortSignal | undefined)[], react: () => void): () => void {
  const listener = (): void => react();
  for (const signal of signals) signal?.addEventListener('abort', listener);
  if (signals.some((signal) => signal?.aborted)) react();
  return () => signals.forEach((signal) => signal?.removeEventListener('abort', listener));
}
