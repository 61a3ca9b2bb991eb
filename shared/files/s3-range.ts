import type { Readable } from 'node:stream';
import type { GetObjectCommandOutput } from '@aws-sdk/client-s3';
import { mayPass, SILENCE_MS, withBackOff } from './s3-client';

type Get = (range: string) => Promise<GetObjectCommandOutput>;

/** The bytes from `start` up to `end` of an object. A body that breaks off is read on from where it broke. */
export async function readRange(get: Get, start: number, end: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(end - start);
  for (let filled = 0; filled < bytes.length;) {
    filled += await withBackOff(() => readSome(get, start + filled, bytes.subarray(filled)));
  }
  return bytes;
}

/** Fills as much of `target` as one reply delivers, and returns that count. Throws if it delivers nothing. */
async function readSome(get: Get, start: number, target: Buffer): Promise<number> {
  const { Body, ContentRange = 'bytes 0-' } = await get(`bytes=${start}-${start + target.length - 1}`);
  const body = Body as Readable;
  // The client's own timeout may end with the reply's headers.
  const silence = setTimeout(() => body.destroy(timedOut()), SILENCE_MS);
  let count = 0;
  try {
    if (!ContentRange.startsWith(`bytes ${start}-`)) throw wrongRange();
    for await (const piece of body as AsyncIterable<Buffer>) {
      if (count + piece.length > target.length) throw wrongRange();
      count += piece.copy(target, count);
      silence.refresh();
    }
    if (count === 0) throw wrongRange();
  } catch (error) {
    if (count === 0 || !mayPass(error)) throw error;
  } finally {
    clearTimeout(silence);
    body.destroy();
  }
  return count;
}

const wrongRange = () => new Error('the server sent another range than was asked for');
export const timedOut = () => Object.assign(new Error('the server stopped sending'), { code: 'ETIMEDOUT' });
