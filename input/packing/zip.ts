import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import * as yauzl from 'yauzl';
import { InputError } from '../../shared/errors';
import { chunksOf, type StoredFile } from '../../shared/files/stored-file';
import { seekableOf, type InputFile } from '../input-file';
import { checkEntryCount, memberPath, type Member } from './archive';
import { TruncatedError } from './byte-reader';
import { BZIP2, XZ, ZSTD, checkRatio, damaged, inflate, unpacking, type Decode } from './compression';

const DECODERS: Record<number, () => Decode> = {
  0: () => (stored) => stored,
  8: () => inflate,
  12: BZIP2.decoder,
  93: ZSTD.decoder,
  95: XZ.decoder,
};
const OTHER_METHODS: Record<number, string> = { 9: 'Deflate64', 14: 'LZMA', 98: 'PPMd' };
const SYMBOLIC_LINK = 0o12;
const READ_AHEAD_BYTES = 1 << 16;

export async function zipMembers(archive: InputFile): Promise<Member[]> {
  const file = await seekableOf(archive);
  const members: Member[] = [];
  let [entries, packedBytes] = [0, 0];
  try {
    // Names are decoded here, since yauzl would refuse the whole archive for a name such as ../x.
    const options = { autoClose: false, decodeStrings: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(new RangeReader(file), file.size, options);
    checkEntryCount(archive.name, zip.entryCount);
    for await (const entry of zip.eachEntry()) {
      checkEntryCount(archive.name, ++entries);
      if ((packedBytes += entry.compressedSize) > file.size) throw new Error('its entries overlap');
      const path = pathOf(entry);
      if (path.endsWith('/') || entry.externalFileAttributes >>> 28 === SYMBOLIC_LINK) continue;
      const size = Math.ceil((entry.compressedSize * archive.size) / file.size);
      const packed = { ...archive, name: `${archive.name}/${path}`, size };
      members.push({
        path,
        size,
        length: entry.uncompressedSize,
        chunks: contentOf(packed, file, zip, entry),
      });
    }
  } catch (error) {
    throw damaged(archive.name, 'zip', error);
  }
  return members;
}

/** Many archivers write UTF-8 without saying so. */
function pathOf({ fileNameRaw, generalPurposeBitFlag, extraFields }: yauzl.Entry): string {
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? 0x800 : 0);
  return memberPath(yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false));
}

function contentOf(packed: InputFile, file: StoredFile, zip: yauzl.ZipFile, entry: yauzl.Entry) {
  const { compressionMethod: method, compressedSize, uncompressedSize } = entry;
  async function* chunks() {
    const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    yield* chunksOf(file, fileDataStart, fileDataStart + compressedSize);
  }
  return unpacking({ ...packed, chunks }, 'zip', async function* (pieces) {
    if (entry.isEncrypted()) throw new InputError(`${packed.name} is encrypted; unpack it first`);
    if (!DECODERS[method]) {
      const name = OTHER_METHODS[method] ?? `method ${method}`;
      throw new InputError(`${packed.name} is packed with ${name}, which cannot be read; unpack it first`);
    }
    checkRatio(packed, uncompressedSize, packed.size);
    let [length, checksum] = [0, 0];
    for await (const chunk of DECODERS[method]()(pieces)) {
      if ((length += chunk.length) > uncompressedSize) throw new Error('it is longer than it says');
      if (chunk.length > 0) checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('its checksum is wrong');
  });
}

/** Reads ahead, since yauzl asks twice for each entry of the directory. */
class RangeReader extends yauzl.RandomAccessReader {
  private window: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };

  constructor(private readonly file: StoredFile) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.range(start, end));
  }

  private async *range(start: number, end: number): AsyncGenerator<Buffer> {
    const { file } = this;
    if (end > file.size) throw new TruncatedError();
    let { window } = this;
    if (start < window.start || end > window.start + window.bytes.length) {
      const bytes = await file.read(start, Math.min(file.size, Math.max(end, start + READ_AHEAD_BYTES)));
      window = this.window = { start, bytes };
    }
    yield window.bytes.subarray(start - window.start, end - window.start);
  }
}
