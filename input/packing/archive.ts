import { InputError } from '../../shared/errors';
import type { InputFile } from '../input-file';

const MOST_ENTRIES = 100_000;

/** A file in an archive. Its path is only ever a label: nothing is written to disk. */
export interface Member extends Pick<InputFile, 'size' | 'length' | 'seekable' | 'chunks'> {
  path: string;
}

export function checkEntryCount(name: string, count: number): void {
  if (count > MOST_ENTRIES) throw new InputError(`${name} has more than the limit of 100,000 entries`);
}

/** Without `./` or `/` at its start, and without the control characters that would act on a terminal. */
export function memberPath(written: string): string {
  return written.replace(/^(\.?\/)+/, '').replace(/\p{Cc}/gu, '?');
}
