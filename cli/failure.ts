import { CommanderError } from 'commander';
import { SuperstepError } from '../shared/errors';
import { endProgress, say } from './terminal/standard-error';

const DONE = 0;
const FAILED = 1;
const WRONG_USAGE = 2;

/** Tells the user what went wrong, and gives the exit status. */
export function reportFailure(error: unknown): number {
  endProgress();
  if (error instanceof CommanderError) return error.exitCode === 0 ? DONE : WRONG_USAGE;
  // The reader, such as `head`, has all it wants.
  if (isClosedPipe(error)) return DONE;
  if (!(error instanceof SuperstepError)) {
    const isSystemError = 'syscall' in (error as Error);
    say(`error: ${isSystemError ? (error as Error).message : (error as Error).stack}`);
    return FAILED;
  }
  say(`error: ${error.message}\n${error.userStack}`.trimEnd());
  return error.kind === 'usage' || error.kind === 'input' ? WRONG_USAGE : FAILED;
}

export function isClosedPipe(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'EPIPE';
}
