// Warnings about a job that ran to its end, but probably did not do what its author meant.

import { inspect } from 'node:util';
import type { JobFunction, Params } from '../../../shared/api/job';
import { keysRead } from '../../compiler/keys-read';
import type { Runtime } from '../../operators/runtime';
import { userFrames } from './job-file';

/** A job's parameters, which note whether they are read. */
export class WatchedParams {
  readonly params: Params;
  private readonly unread: Set<string>;

  constructor(given: Record<string, string>) {
    const unread = (this.unread = new Set(Object.keys(given)));
    const params = Object.defineProperty({}, inspect.custom, { value: () => ({ ...given }) });
    for (const [name, value] of Object.entries(given)) {
      Object.defineProperty(params, name, { enumerable: true, get: () => (unread.delete(name), value) });
    }
    this.params = Object.freeze(params);
  }

  /** A callback may have read a parameter on one partition only, so all threads must call this together. */
  async warnOfUnread(runtime: Runtime, job: JobFunction): Promise<void> {
    const names = Object.keys(this.params);
    if (names.length === 0) return;
    // A spread reads every value, so there only the job's text can tell which of them it uses.
    const usable = keysRead(job, 1);
    const unread = names.filter((name) => this.unread.has(name) || (usable && !usable.has(name)));
    const [lists] = await Promise.all(runtime.partitions.map((partition) => partition.share(unread)));
    for (const name of lists[0].filter((name) => lists.every((list) => list.includes(name)))) {
      warn(runtime, `the job never read the value of --param ${name}: is the name misspelt?`);
    }
  }
}

export function warnOfUnawaited(runtime: Runtime): void {
  const warnings = Array.from(runtime.promises.unawaited, ({ name, stack = '' }) => {
    const [frame] = userFrames(stack);
    return `${frame ? `${frame.location}: ` : ''}${name}() is an action, and its answer was never used: is an \`await\` missing?`;
  });
  for (const warning of new Set(warnings)) warn(runtime, warning);
}

function warn({ partitions, master }: Runtime, text: string): void {
  if (partitions[0].number === 0) master.note('warning', text);
}
