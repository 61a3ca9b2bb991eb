import { Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { printable } from './text';

/** Standard output as a stream that may be ended. A terminal gets control characters escaped; a pipe the bytes. */
export function standardOutput(signal: AbortSignal): Writable {
  const decoder = process.stdout.isTTY ? new StringDecoder() : undefined;
  return new Writable({
    signal,
    write(bytes: Buffer, _encoding, done) {
      process.stdout.write(decoder ? printable(decoder.write(bytes)) : bytes, done);
    },
  }).on('error', () => {});
}
