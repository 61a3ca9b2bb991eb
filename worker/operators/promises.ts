import { JobError } from '../../shared/errors';

/** An action whose answer the job has not asked for. */
export interface Unawaited {
  name: string;
  /** The call stack where the job began it. */
  stack?: string;
}

/** The promises that actions give to the job. A job is not type-checked, so they watch for a missing `await`. */
export class ActionPromises {
  readonly unawaited = new Set<Unawaited>();

  give<T>(name: string, answer: Promise<T>): Promise<T> {
    const action: Unawaited = { name };
    Error.captureStackTrace(action);
    this.unawaited.add(action);
    return new ActionPromise(answer, name, () => this.unawaited.delete(action));
  }
}

/** `await` calls `then` only on a promise of a class of its own. */
class ActionPromise<T> extends Promise<T> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  readonly #name: string;
  readonly #onAwait: () => void;

  constructor(answer: Promise<T>, name: string, onAwait: () => void) {
    super((resolve, reject) => answer.then(resolve, reject));
    this.#name = name;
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
    const slip = new Error(`${this.#name}() is an action, and gives a promise: put \`await\` before it`);
    throw new JobError(slip.message, { cause: slip });
  }
}
