import { JobError } from '../../shared/errors';

/** An action or an exchange whose answer the job has not asked for. */
export interface Unawaited {
  name: string;
  /** The call stack where the job began it. */
  stack?: string;
}

/** The promises that the engine gives to a job. A job is not type-checked, so they watch for a missing `await`. */
export class WatchedPromises {
  readonly unawaited = new Set<Unawaited>();

  constructor(private readonly kind: 'an action' | 'an exchange') {}

  give<T>(name: string, answer: Promise<T>): Promise<T> {
    const action: Unawaited = { name };
    Error.captureStackTrace(action);
    this.unawaited.add(action);
    return new WatchedPromise(answer, `${name}() is ${this.kind}`, () => this.unawaited.delete(action));
  }
}

/** `await` calls `then` only on a promise of a class of its own. */
class WatchedPromise<T> extends Promise<T> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  readonly #what: string;
  readonly #onAwait: () => void;

  constructor(answer: Promise<T>, what: string, onAwait: () => void) {
    super((resolve, reject) => answer.then(resolve, reject));
    this.#what = what;
    this.#onAwait = onAwait;
  }

  override then<Value = T, Recovered = never>(
    onValue?: ((value: T) => Value | PromiseLike<Value>) | null,
    onError?: ((reason: unknown) => Recovered | PromiseLike<Recovered>) | null,
  ): Promise<Value | Recovered> {
    this.#onAwait();
    return super.then(onValue, onError);
  }

  /** Arithmetic, comparisons and templates all come here. */
  [Symbol.toPrimitive](): never {
    const slip = new Error(`${this.#what}, and gives a promise: put \`await\` before it`);
    throw new JobError(slip.message, { cause: slip });
  }
}
