import type { Security } from '../../shared/rpc/security';

/** A link that signs in. The token is in the fragment, which browsers never send and the page removes. */
export function statusPageLink(httpAddress: string, { token, tls }: Security, job?: string): string {
  const fragment = new URLSearchParams(job === undefined ? { token } : { token, job });
  return `${tls ? 'https' : 'http'}://${httpAddress}/#${fragment}`;
}
