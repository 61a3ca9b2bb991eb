import { createHash, timingSafeEqual } from 'node:crypto';

/** PEM text. */
export interface TlsSettings {
  /** The authority that signed the other side's certificate. Default: the system's. */
  ca?: string;
  cert?: string;
  key?: string;
  /** Listeners demand a certificate from their callers. */
  mutual?: boolean;
  /** The name to expect in certificates, when it is not the host that is dialled. */
  serverName?: string;
}

export interface Security {
  token: string;
  tls?: TlsSettings;
}

/** Compares in constant time; hashing first hides the token's length too. */
export function carriesToken(authorization: unknown, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return (
    typeof authorization === 'string' && timingSafeEqual(digest(authorization), digest(`Bearer ${token}`))
  );
}
