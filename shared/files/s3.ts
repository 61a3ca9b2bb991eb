import type { Readable } from 'node:stream';
import * as sdk from '@aws-sdk/client-s3';
import { InputError, UsageError, messageOf } from '../errors';
import { fixedStart, isBookkeeping, isGlob, segmentMatcher } from './patterns';
import { changedFile, chunksOf, type StoredFile } from './stored-file';
import { LOG_FOLDERS, isTableLog, logBeside } from './table-logs';

const CHUNK_BYTES = 8 << 20;
const UPLOAD_PART_BYTES = 16 << 20;
const LARGEST_COPY_BYTES = 5 * 2 ** 30;

export interface S3Object {
  key: string;
  size: number;
  etag: string;
}

/** One bucket, reached with the standard AWS settings. Import this module only when it is needed: it is large. */
export class Bucket {
  private readonly client = connect();

  private constructor(private readonly name: string) {}

  static at(location: string): { bucket: Bucket; key: string } {
    const [, name, key = ''] = /^s3:\/\/([^/]+)(?:\/(.*))?$/s.exec(location) ?? [];
    if (!name) throw new UsageError(`${location} names no bucket; write s3://bucket/path`);
    return { bucket: new Bucket(name), key };
  }

  /** The object with exactly this key, if there is one. */
  async find(key: string): Promise<S3Object | undefined> {
    try {
      const head = await this.client.send(new sdk.HeadObjectCommand({ Bucket: this.name, Key: key }));
      return { key, size: head.ContentLength!, etag: head.ETag! };
    } catch (error) {
      if (statusOf(error) === 404) return undefined;
      throw error;
    }
  }

  async list(prefix: string): Promise<S3Object[]> {
    const objects: S3Object[] = [];
    const pages = sdk.paginateListObjectsV2({ client: this.client }, { Bucket: this.name, Prefix: prefix });
    for await (const { Contents = [] } of pages) {
      for (const { Key, Size, ETag } of Contents) objects.push({ key: Key!, size: Size!, etag: ETag! });
    }
    return objects.filter(({ key }) => !key.endsWith('/'));
  }

  file({ key, size, etag }: S3Object): StoredFile {
    const name = `s3://${this.name}/${key}`;
    const read = async (start: number, end: number) => {
      if (start === end) return Buffer.alloc(0);
      const request = { Bucket: this.name, Key: key, Range: `bytes=${start}-${end - 1}` };
      // The client retries a request, but not a body that breaks off.
      for (let attempt = 1; ; attempt++) {
        const { Body, ETag } = await this.client.send(new sdk.GetObjectCommand(request));
        // Not If-Match, which some servers ignore.
        if (ETag !== etag) {
          (Body as Readable).destroy();
          throw changedFile(name);
        }
        try {
          const bytes = await Body!.transformToByteArray();
          if (bytes.length !== end - start)
            throw new Error('the server sent another range than was asked for');
          return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
        } catch (error) {
          if (attempt === 3) throw error;
        }
      }
    };
    const fail = (error: unknown) => {
      if (error instanceof InputError) throw error;
      const isGoneOrShorter = statusOf(error) === 404 || statusOf(error) === 416;
      throw isGoneOrShorter ? changedFile(name) : unreadable(name, error);
    };
    return {
      name,
      size,
      version: etag,
      chunkBytes: CHUNK_BYTES,
      read: (from, to) => read(from, to).catch(fail),
    };
  }

  /** Stores an object of any size, which appears whole or not at all. */
  async put(key: string, content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    const target = { Bucket: this.name, Key: key };
    const parts: sdk.CompletedPart[] = [];
    let UploadId: string | undefined;
    try {
      for await (const Body of uploadParts(content)) {
        if (!UploadId && Body.length < UPLOAD_PART_BYTES) {
          return void (await this.client.send(new sdk.PutObjectCommand({ ...target, Body })));
        }
        UploadId ??= (await this.client.send(new sdk.CreateMultipartUploadCommand(target))).UploadId;
        const PartNumber = parts.length + 1;
        const { ETag } = await this.client.send(
          new sdk.UploadPartCommand({ ...target, UploadId, PartNumber, Body }),
        );
        parts.push({ PartNumber, ETag });
      }
      const MultipartUpload = { Parts: parts };
      await this.client.send(
        new sdk.CompleteMultipartUploadCommand({ ...target, UploadId, MultipartUpload }),
      );
    } catch (error) {
      if (UploadId) {
        await this.client.send(new sdk.AbortMultipartUploadCommand({ ...target, UploadId })).catch(() => {});
      }
      throw error;
    }
  }

  async copy(source: S3Object, key: string): Promise<void> {
    if (source.size > LARGEST_COPY_BYTES) return this.put(key, chunksOf(this.file(source)));
    const CopySource = `${this.name}/${source.key}`.split('/').map(encodeURIComponent).join('/');
    await this.client.send(new sdk.CopyObjectCommand({ Bucket: this.name, Key: key, CopySource }));
  }

  async remove(key: string): Promise<void> {
    await this.client.send(new sdk.DeleteObjectCommand({ Bucket: this.name, Key: key }));
  }
}

/** The objects that a key, a folder or a glob stands for, in key order. */
export async function findS3Files(location: string): Promise<StoredFile[]> {
  const { bucket, key } = Bucket.at(location);
  const files = await filesAt(bucket, key).catch((error) => {
    throw unreadable(location, error);
  });
  if (files.length === 0) throw new InputError(`cannot read ${location}: no such object or folder`);
  return files;
}

async function filesAt(bucket: Bucket, key: string): Promise<StoredFile[]> {
  const exact = key === '' || key.endsWith('/') || isGlob(key) ? undefined : await bucket.find(key);
  if (exact) return [bucket.file(exact)];
  const start = fixedStart(key, isGlob(key));
  const objects = await matchingObjects(bucket, key);
  const files = objects.map((object) => ({ ...bucket.file(object), below: object.key.slice(start.length) }));
  const beside = await logBeside<StoredFile>(files, start, async (table, folder, isLog) => {
    const log = await bucket.list(`${table}${folder}/`).catch(noneIfDenied);
    return log.filter((object) => isLog(object.key)).map((object) => bucket.file(object));
  });
  return [...files, ...beside];
}

/** A worker may be allowed to list only the folder that it was given. */
function noneIfDenied(error: unknown): S3Object[] {
  if (statusOf(error) === 403) return [];
  throw error;
}

async function matchingObjects(bucket: Bucket, key: string): Promise<S3Object[]> {
  const segments = key.split('/').filter((segment, i, all) => segment !== '' || i < all.length - 1);
  const matchers = await Promise.all(segments.map(segmentMatcher));
  const prefix = isGlob(key)
    ? key.replace(/[*?[{].*/s, '')
    : segments.map((segment) => `${segment}/`).join('');
  return (await bucket.list(prefix)).filter((object) => {
    const names = object.key.split('/');
    if (names.length < matchers.length) return false;
    const isKept = (name: string) =>
      !isBookkeeping(name) || (LOG_FOLDERS.includes(name) && isTableLog(object.key));
    return names.every((name, i) => (i < matchers.length ? matchers[i](name) : isKept(name)));
  });
}

function connect(): sdk.S3Client {
  const { env } = process;
  // Off EC2, looking for an instance role only delays the news that credentials are missing.
  env.AWS_EC2_METADATA_DISABLED ??= 'true';
  env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return new sdk.S3Client({
    region: env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? 'us-east-1',
    followRegionRedirects: true,
    // Other servers than Amazon's seldom have a host name for each bucket, or its newest checksums.
    forcePathStyle: Boolean(env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL),
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
  });
}

/** Parts of one size, as some servers demand, then a shorter one. There is always at least one. */
async function* uploadParts(
  content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<Buffer> {
  let pieces: Uint8Array[] = [];
  let length = 0;
  let sentAny = false;
  for await (const piece of content) {
    pieces.push(piece);
    for (length += piece.length; length >= UPLOAD_PART_BYTES; length -= UPLOAD_PART_BYTES) {
      const joined = Buffer.concat(pieces);
      yield joined.subarray(0, UPLOAD_PART_BYTES);
      pieces = [joined.subarray(UPLOAD_PART_BYTES)];
      sentAny = true;
    }
  }
  if (length > 0 || !sentAny) yield Buffer.concat(pieces);
}

function statusOf(error: unknown): number | undefined {
  return (error as Partial<sdk.S3ServiceException>).$metadata?.httpStatusCode;
}

export function describeS3Error(error: unknown): string {
  if ((error as Error).name === 'CredentialsProviderError') {
    return 'the worker has no S3 credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY';
  }
  if (statusOf(error) === 403) return "access is denied; check the worker's S3 credentials";
  return messageOf(error) || String((error as NodeJS.ErrnoException).code);
}

function unreadable(name: string, error: unknown): InputError {
  return new InputError(`cannot read ${name}: ${describeS3Error(error)}`, { cause: error });
}
