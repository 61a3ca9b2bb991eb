import { SuperstepError, toFailure } from '../../../shared/errors';
import type { Failed } from '../../../shared/rpc/generated/superstep/cluster/v1/Failed';
import { DamagedBlobError, StoreUnavailableError } from '../../../shared/store/blob-store';
import { blame } from '../../engine/blame';
import { userFrames } from './job-file';

/** A thrown value of any size must not break the stream that reports it. */
const LONGEST_MESSAGE = 4000;

/** An error as the master hears of it: for the user, with the user's own frames, and with what might cure it. */
export function describeFailure(thrown: unknown): Failed {
  const error = blame(thrown, 'the job') as SuperstepError;
  const origin = error.cause instanceof Error ? error.cause : error;
  const frames = userFrames(origin.stack ?? '');
  const failure = toFailure(error);
  failure.message = failure.message.slice(0, LONGEST_MESSAGE);
  failure.stack = frames
    .map(({ name, location }) => `    at ${name ? `${name} (${location})` : location}`)
    .join('\n');
  if (frames.length > 0 && error.cause !== undefined)
    failure.message = `${frames[0].location}: ${failure.message}`;
  // The engine's only recursion is through the members of a value.
  if (frames.length === 0 && failure.message.includes('Maximum call stack size exceeded'))
    failure.message += '; a value or message may not contain itself, or be nested thousands deep';

  if (error instanceof DamagedBlobError) return { failure, remedy: 'REMEDY_DROP_CHECKPOINT' };
  if (error instanceof StoreUnavailableError) return { failure, remedy: 'REMEDY_RETRY' };
  return { failure };
}
