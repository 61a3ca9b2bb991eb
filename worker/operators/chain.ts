import { createHash } from 'node:crypto';

/** A running digest of all that the job function has built. Workers compare it before they work together. */
export class Chain {
  private readonly hash = createHash('sha256');

  /** Objects are left out. Stored checkpoints hold digests, so what goes in here must not change. */
  add(...details: unknown[]): void {
    this.hash.update(details.map((detail) => (typeof detail === 'object' ? '' : String(detail))).join('\0'));
  }

  digest(): string {
    return this.hash.copy().digest('base64').slice(0, 12);
  }
}
