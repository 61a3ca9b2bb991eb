import { inspect, types } from 'node:util';
import { JobError } from '../../shared/errors';
import { parameterCount } from '../compiler/signature';
import type { Runtime } from './runtime';

// Jobs are bundled without a type check, and may be plain JavaScript, so arguments are checked here.

export function wrongArgument(name: string, wanted: string, given: unknown): JobError {
  const shown = types.isPromise(given)
    ? 'a promise (is an `await` missing?)'
    : inspect(given, { depth: 0, breakLength: Infinity });
  return new JobError(`${name} must be ${wanted}, not ${shown}`);
}

export function checkFunction(name: string, given: unknown): void {
  if (typeof given !== 'function') throw wrongArgument(name, 'a function', given);
  // Its promise would pass for `true`, and its work would come too late.
  if (types.isAsyncFunction(given)) throw new JobError(`${name} may not be async: only the job function may`);
}

/** For a function that is called for its result. */
export function checkReturning({ debugging }: Runtime, name: string, given: unknown): void {
  checkFunction(name, given);
  debugging.warnIfNoReturn(name, given);
}

export function checkOptionalReturning(runtime: Runtime, name: string, given: unknown): void {
  if (given !== undefined) checkReturning(runtime, name, given);
}

/** For a callback whose number of parameters says what it gets. One with a default is left out of its `length`. */
export function checkPlainArity(name: string, given: (...args: never[]) => unknown): void {
  if (given.length === 1 && parameterCount(given) > 1) {
    throw new JobError(
      `${name} has an optional second parameter, so its first could be the id or the value; ` +
        'write (value) => … or (id, value) => …',
    );
  }
}

export function checkChoice(name: string, choices: readonly string[], given: unknown): void {
  if (!choices.includes(given as string))
    throw wrongArgument(name, `one of '${choices.join("', '")}'`, given);
}

/** Infinity passes. */
export function checkCount(name: string, least: number, given: unknown): void {
  if (typeof given !== 'number' || Math.floor(given) !== given || given < least) {
    throw wrongArgument(name, `a whole number from ${least}`, given);
  }
}

export function checkOptionNames(operator: string, known: readonly string[], options: unknown): void {
  if (typeof options !== 'object' || options === null) {
    throw wrongArgument(`the argument of ${operator}`, `an object of options (${known.join(', ')})`, options);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown) throw new JobError(`${operator} has no option "${unknown}"; it has ${known.join(', ')}`);
}

export function checkTripletFields(given: unknown = 'all'): void {
  checkChoice('tripletFields', ['none', 'edgeOnly', 'src', 'dst', 'all'], given);
}
