import { setTimeout as sleep } from 'node:timers/promises';
import { S3Client } from '@aws-sdk/client-s3';
import { loadConfig, NODE_REGION_CONFIG_FILE_OPTIONS } from '@smithy/core/config';
import { isThrottlingError, isTransientError, NODE_MAX_ATTEMPT_CONFIG_OPTIONS } from '@smithy/core/retry';

/** A connection that delivers no byte for this long counts as broken. */
export const SILENCE_MS = 60_000;

const DEFAULT_ATTEMPTS = 10;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 10_000;

type Failure = Parameters<typeof isTransientError>[0];

/** A client with the standard AWS settings. It sends each request once, so call it inside `withBackOff`. */
export function connect(): S3Client {
  const { env } = process;
  // Off EC2, looking for an instance role only delays the news that credentials are missing.
  env.AWS_EC2_METADATA_DISABLED ??= 'true';
  env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return new S3Client({
    region: loadConfig(
      {
        environmentVariableSelector: () => env.AWS_REGION || env.AWS_DEFAULT_REGION || undefined,
        configFileSelector: (profile) => profile.region,
        default: 'us-east-1',
      },
      NODE_REGION_CONFIG_FILE_OPTIONS,
    ),
    followRegionRedirects: true,
    // The client's own retries leave out a body that breaks off, and draw on a quota that a few outages use up.
    maxAttempts: 1,
    // Other servers than Amazon's seldom have a host name for each bucket, or its newest checksums.
    forcePathStyle: Boolean(env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL),
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: 10_000, socketTimeout: SILENCE_MS },
  });
}

/** Runs a request that is safe to repeat, and again after growing pauses while its failure may pass. */
export async function withBackOff<T>(request: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await request();
    } catch (error) {
      if (!mayPass(error) || attempt >= (await attemptLimit())) throw error;
      const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** (attempt - 1), LONGEST_PAUSE_MS);
      // Spread out, so that a server that comes back is not met by all workers in the same instant.
      await sleep(pauseMs * (0.5 + Math.random() / 2));
    }
  }
}

export function mayPass(error: unknown): boolean {
  return isTransientError(error as Failure) || isThrottlingError(error as Failure);
}

/** From AWS_MAX_ATTEMPTS or the profile. */
function attemptLimit(): Promise<number> {
  return loadConfig({ ...NODE_MAX_ATTEMPT_CONFIG_OPTIONS, default: DEFAULT_ATTEMPTS })();
}
