import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import * as sdk from '@aws-sdk/client-s3';
import { InputError, UsageError, messageOf } from '../errors';
import { fixedStart, isBookkeeping, isGlob, segmentMatcher } from './patterns';
import { connect, SILENCE_MS, withBackOff } from './s3-client';
import { readRange, timedOut } from './s3-range';
import { changedFile, chunksOf, type StoredFile } from './stored-file';
import { LOG_FOLDERS, isTableLog, logBeside } from './table-logs';

const CHUNK_BYTES = 8 << 20;
const UPLOAD_PART_BYTES = 16 << 20;
const LARGEST_COPY_BYTES = 5 * 2 ** 30;
/** The metadata that tells which upload in parts made an object. */
const UPLOAD_MARK = 'superstep-upload';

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
    const head = await this.head(key);
    return head && { key, size: head.ContentLength!, etag: head.ETag! };
  }

  async list(prefix: string): Promise<S3Object[]> {
    const objects: S3Object[] = [];
    let ContinuationToken: string | undefined;
    do {
      const request = { Bucket: this.name, Prefix: prefix, ContinuationToken };
      const page = await withBackOff(() => this.client.send(new sdk.ListObjectsV2Command(request)));
      for (const { Key, Size, ETag } of page.Contents ?? [])
        objects.push({ key: Key!, size: Size!, etag: ETag! });
      // Some servers end a listing by repeating the token.
      if (page.NextContinuationToken === ContinuationToken) break;
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
    return objects.filter(({ key }) => !key.endsWith('/'));
  }

  file({ key, size, etag }: S3Object): StoredFile {
    const name = `s3://${this.name}/${key}`;
    const get = async (Range: string) => {
      const reply = await this.client.send(new sdk.GetObjectCommand({ Bucket: this.name, Key: key, Range }));
      // Not If-Match, which some servers ignore.
      if (reply.ETag === etag) return reply;
      (reply.Body as Readable).destroy();
      throw changedFile(name);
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
      read: (from, to) => readRange(get, from, to).catch(fail),
    };
  }

  /** The whole of a small object, or `null` if the bucket has none with this key. */
  read(key: string): Promise<Buffer | null> {
    return withBackOff(async () => {
      const reply = await this.client.send(new sdk.GetObjectCommand({ Bucket: this.name, Key: key }));
      const body = reply.Body as Readable;
      const silence = setTimeout(() => body.destroy(timedOut()), SILENCE_MS);
      return buffer(body).finally(() => clearTimeout(silence));
    }).catch((error) => {
      if (error.name === 'NoSuchKey') return null;
      throw error;
    });
  }

  /** Stores an object of any size, which appears whole or not at all. */
  async put(key: string, content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    const target = { Bucket: this.name, Key: key };
    const parts: sdk.CompletedPart[] = [];
    const Metadata = { [UPLOAD_MARK]: randomUUID() };
    let UploadId: string | undefined;
    try {
      for await (const Body of uploadParts(content)) {
        if (!UploadId && Body.length < UPLOAD_PART_BYTES) {
          return void (await withBackOff(() =>
            this.client.send(new sdk.PutObjectCommand({ ...target, Body })),
          ));
        }
        UploadId ??= (
          await withBackOff(() =>
            this.client.send(new sdk.CreateMultipartUploadCommand({ ...target, Metadata })),
          )
        ).UploadId;
        const part = { ...target, UploadId, PartNumber: parts.length + 1, Body };
        const { ETag } = await withBackOff(() => this.client.send(new sdk.UploadPartCommand(part)));
        parts.push({ PartNumber: part.PartNumber, ETag });
      }
      const whole = { ...target, UploadId, MultipartUpload: { Parts: parts } };
      await withBackOff(() => this.client.send(new sdk.CompleteMultipartUploadCommand(whole)));
    } catch (error) {
      if (!UploadId) throw error;
      // When only the reply to a completion was lost, the repeated request finds the upload gone.
      const made = statusOf(error) === 404 ? await this.head(key) : undefined;
      if (made?.Metadata?.[UPLOAD_MARK] === Metadata[UPLOAD_MARK]) return;
      await this.client.send(new sdk.AbortMultipartUploadCommand({ ...target, UploadId })).catch(() => {});
      throw error;
    }
  }

  async copy(source: S3Object, key: string): Promise<void> {
    if (source.size > LARGEST_COPY_BYTES) return this.put(key, chunksOf(this.file(source)));
    const CopySource = `${this.name}/${source.key}`.split('/').map(encodeURIComponent).join('/');
    await withBackOff(() =>
      this.client.send(new sdk.CopyObjectCommand({ Bucket: this.name, Key: key, CopySource })),
    );
  }

  async remove(key: string): Promise<void> {
    await withBackOff(() => this.client.send(new sdk.DeleteObjectCommand({ Bucket: this.name, Key: key })));
  }

  private async head(key: string): Promise<sdk.HeadObjectOutput | undefined> {
    try {
      return await withBackOff(() =>
        this.client.send(new sdk.HeadObjectCommand({ Bucket: this.name, Key: key })),
      );
    } catch (error) {
      if (statusOf(error) === 404) return undefined;
      throw error;
    }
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

export function describeS3Error(error: unknown, who = 'the worker'): string {
  if ((error as Error).name === 'CredentialsProviderError') {
    return `${who} has no S3 credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY`;
  }
  if (statusOf(error) === 403) return `access is denied; check ${who}'s S3 credentials`;
  // A reply to HEAD has no body that could name the error.
  if (messageOf(error) === 'UnknownError') return `the server answered with status ${statusOf(error)}`;
  return messageOf(error) || String((error as NodeJS.ErrnoException).code);
}

function unreadable(name: string, error: unknown): InputError {
  return new InputError(`cannot read ${name}: ${describeS3Error(error)}`, { cause: error });
}
