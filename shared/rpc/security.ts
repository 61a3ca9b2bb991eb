import { createHash, timingSafeEqual } from 'node:crypto';
import * as grpc from '@grpc/grpc-js';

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

export function tokenMetadata({ token }: Security): grpc.Metadata {
  const metadata = new grpc.Metadata();
  metadata.set('authorization', `Bearer ${token}`);
  return metadata;
}

const bytesOf = (pem?: string): Buffer | null => (pem ? Buffer.from(pem) : null);

export function serverCredentials({ tls }: Security): grpc.ServerCredentials {
  if (!tls) return grpc.ServerCredentials.createInsecure();
  const pair = { cert_chain: Buffer.from(tls.cert ?? ''), private_key: Buffer.from(tls.key ?? '') };
  return grpc.ServerCredentials.createSsl(bytesOf(tls.ca), [pair], tls.mutual ?? false);
}

export function channelCredentials({ tls }: Security): grpc.ChannelCredentials {
  if (!tls) return grpc.credentials.createInsecure();
  return grpc.credentials.createSsl(bytesOf(tls.ca), bytesOf(tls.key), bytesOf(tls.cert));
}
