export type FailureKind = 'usage' | 'input' | 'job' | 'timeout' | 'cancelled' | 'cluster';

/** A failure whose message is written for the user. */
export abstract class SuperstepError extends Error {
  abstract readonly kind: FailureKind;
  /** The frames of the user's own code, when that threw. */
  userStack = '';

  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** A wrong option, algorithm or parameter. */
export class UsageError extends SuperstepError {
  readonly kind = 'usage';
}

/** An input that is missing or cannot be read. */
export class InputError extends SuperstepError {
  readonly kind = 'input';
}

/** The job's own code failed, or the graph does not suit the algorithm. */
export class JobError extends SuperstepError {
  readonly kind = 'job';
}

/** The job ran past its timeout. */
export class TimeoutError extends SuperstepError {
  readonly kind = 'timeout';
}

export class CancelledError extends SuperstepError {
  readonly kind = 'cancelled';
}

/** The master, the workers or Redis could not be reached, or refused. */
export class ClusterError extends SuperstepError {
  readonly kind = 'cluster';
}

/** An error as it crosses gRPC. */
export interface Failure {
  kind: string;
  message: string;
  stack: string;
}

const ERROR_OF_KIND = {
  usage: UsageError,
  input: InputError,
  job: JobError,
  timeout: TimeoutError,
  cancelled: CancelledError,
  cluster: ClusterError,
};

export function toFailure(error: SuperstepError): Failure {
  return { kind: error.kind, message: error.message, stack: error.userStack };
}

export function fromFailure(failure: Failure): SuperstepError {
  const error = new (ERROR_OF_KIND[failure.kind as FailureKind] ?? ClusterError)(failure.message);
  error.userStack = failure.stack;
  return error;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
