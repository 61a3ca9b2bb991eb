import { DEEPEST_NESTING, TOO_DEEP } from '../document/document-text';

// Arrow's metadata are FlatBuffers. flechette trusts the length of each list in them, so one damaged byte can keep it
// busy for minutes. These checks follow the same lists first, within the bounds of the bytes.

/** What a table's fields lead to, by their number: a list of items of so many bytes, a table, or a list of tables. */
type Shape = Record<number, number | { table: Shape } | { tables: Shape }>;

const KEY_VALUES = { tables: {} };
const FIELD: Shape = { 6: KEY_VALUES };
FIELD[5] = { tables: FIELD };
const SCHEMA: Shape = { 1: { tables: FIELD }, 2: KEY_VALUES };
const RECORD_BATCH: Shape = { 1: 16, 2: 16, 4: 8 };
const HEADERS: Shape[] = [{}, SCHEMA, { 1: { table: RECORD_BATCH } }, RECORD_BATCH];
const BLOCK_BYTES = 24;
const FOOTER: Shape = { 1: { table: SCHEMA }, 2: BLOCK_BYTES, 3: BLOCK_BYTES, 4: KEY_VALUES };
const UNION_TYPE = 14;
const MAGIC = 'ARROW1';

export function isArrowFile(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, MAGIC.length) === MAGIC;
}

/** Throws if a list in the metadata reaches beyond them. */
export function checkMetadata(bytes: Buffer): void {
  if (!isArrowFile(bytes)) {
    for (let at = 0; at < bytes.length;) at = checkMessage(bytes, at);
    return;
  }
  if (bytes.toString('latin1', bytes.length - MAGIC.length) !== MAGIC) throw new Error('it has no footer');
  const end = bytes.length - MAGIC.length - 4;
  const footer = new FlatBuffer(bytes, end - bytes.readUInt32LE(end), end);
  footer.check(footer.root, FOOTER);
  for (const field of [2, 3]) {
    for (const block of footer.items(footer.field(footer.root, field), BLOCK_BYTES))
      checkMessage(bytes, footer.long(block));
  }
}

/** Returns where the next message starts. */
function checkMessage(bytes: Buffer, at: number): number {
  const start = at + (bytes.readInt32LE(at) === -1 ? 8 : 4);
  const end = start + bytes.readUInt32LE(start - 4);
  if (end === start) return Infinity;
  const message = new FlatBuffer(bytes, start, end);
  const [type, body] = [1, 3].map((field) => message.field(message.root, field));
  message.check(message.root, { 2: { table: HEADERS[message.byte(type)] ?? {} }, 4: KEY_VALUES });
  return end + (body && message.long(body));
}

class FlatBuffer {
  readonly root: number;
  private readonly bytes: Buffer;
  /** Tables may be shared, which must not multiply the work. */
  private visitsLeft: number;

  constructor(file: Buffer, start: number, end: number) {
    if (start < 0 || end > file.length) throw new Error('it ends too early');
    this.bytes = file.subarray(start, end);
    this.visitsLeft = end - start;
    this.root = this.follow(0);
  }

  check(table: number, shape: Shape, depth = 0): void {
    if (depth > DEEPEST_NESTING || this.visitsLeft-- < 0) throw new Error(TOO_DEEP);
    const isUnion = shape === FIELD && this.byte(this.field(table, 2)) === UNION_TYPE;
    for (const [field, kind] of Object.entries(isUnion ? { ...shape, 3: { table: { 1: 4 } } } : shape)) {
      const at = this.field(table, Number(field));
      if (at === 0) continue;
      if (typeof kind === 'number') this.items(at, kind);
      else if ('table' in kind) this.check(this.follow(at), kind.table, depth + 1);
      else for (const item of this.items(at, 4)) this.check(this.follow(item), kind.tables, depth + 1);
    }
  }

  /** Where a field's value is; 0 if the table lacks it. */
  field(table: number, field: number): number {
    const layout = table - this.bytes.readInt32LE(table);
    const slot = 4 + 2 * field;
    const offset = slot < this.bytes.readInt16LE(layout) ? this.bytes.readInt16LE(layout + slot) : 0;
    return offset && table + offset;
  }

  items(at: number, itemBytes: number): number[] {
    if (at === 0) return [];
    const list = this.follow(at);
    const length = this.bytes.readUInt32LE(list);
    if (list + 4 + length * itemBytes > this.bytes.length)
      throw new Error('a list reaches beyond its metadata');
    return Array.from({ length }, (_, i) => list + 4 + i * itemBytes);
  }

  byte(at: number): number {
    return at && this.bytes.readUInt8(at);
  }

  long(at: number): number {
    return Number(this.bytes.readBigUInt64LE(at));
  }

  private follow(at: number): number {
    return at + this.bytes.readUInt32LE(at);
  }
}
