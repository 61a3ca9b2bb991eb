import { ClusterError, JobError, type SuperstepError } from '../../shared/errors';
import { ORPHAN_LAST_WORDS } from '../task/task-order';

/** All that the daemon knows about how a job process ended. */
export interface Ending {
  status: number | null;
  signal: NodeJS.Signals | null;
  /** The end of what it wrote to standard error. */
  lastWords: string;
  /** Set when the daemon killed it for being silent this long. */
  frozenMs?: number;
  /** Set when the system or the daemon killed it because memory ran out. */
  lackedMemory?: boolean;
  /** Set when it never ran. */
  startError?: Error;
}

export interface Cause {
  error: SuperstepError;
  /** The job is not at fault, so another epoch may succeed. */
  retry: boolean;
}

const OUT_OF_HEAP =
  /(JavaScript|JS) heap out of memory|Fatal (JavaScript|process) (out of memory|OOM|invalid size)/i;
/** Signals that a process brings on itself. */
const CRASHES = ['SIGABRT', 'SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGTRAP', 'SIGFPE'];

export function causeOf(ending: Ending, heapMib: number): Cause {
  const { status, signal, lastWords, frozenMs, lackedMemory, startError } = ending;
  const ownFault = (message: string): Cause => ({ error: new JobError(message), retry: false });
  const mishap = (message: string): Cause => ({ error: new ClusterError(message), retry: true });

  if (startError) return mishap(`the job process could not be started: ${startError.message}`);
  if (OUT_OF_HEAP.test(lastWords)) {
    return ownFault(
      `the job ran out of memory: its heap is limited to ${heapMib} MiB on each thread. ` +
        'Keep values smaller, add workers, or raise --memory-budget',
    );
  }
  if (lackedMemory) {
    return ownFault(
      "the job ran out of memory: its process was killed because the worker's machine or container was full. " +
        'Give workers more memory, add workers, or run fewer jobs at once',
    );
  }
  if (frozenMs) return mishap(`the job process was frozen for ${frozenMs / 1000} s`);
  if (signal === 'SIGKILL') {
    if (lastWords.includes(ORPHAN_LAST_WORDS)) return mishap(ORPHAN_LAST_WORDS);
    return mishap('the job process was killed (SIGKILL), by someone or by the system for lack of memory');
  }
  if (signal && !CRASHES.includes(signal)) return mishap(`the job process was killed (${signal})`);

  const errorLine = lastWords.match(/^\w*Error\b.*|^FATAL ERROR.*/gm)?.at(-1);
  if (signal || (status !== 0 && errorLine)) {
    return ownFault(
      `the job process crashed (${signal ?? `status ${status}`})${errorLine ? `: ${errorLine}` : ''}`,
    );
  }
  return ownFault(`the job called process.exit(${status}) before it had a result`);
}
