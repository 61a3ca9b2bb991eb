import { DEEPEST_NESTING, TOO_DEEP } from '../document/document-text';

// flechette trusts every length in a file, so one damaged byte can keep it busy for minutes or exhaust the memory.
// These checks follow the same lengths first: those in the metadata, which are FlatBuffers, and those of the columns.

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

export interface Decoded {
  dictionaries: { body: Uint8Array; data: { nodes: { length: number }[]; compression?: object } }[];
}

/** A dictionary is built before any column can be checked. Its values all differ, so they cannot shrink without end. */
export function checkDictionaries({ dictionaries }: Decoded): void {
  for (const { body, data } of dictionaries) {
    const most = (body.length + 1) * (data.compression ? 1000 : 8);
    if (data.nodes.some(({ length }) => length > most))
      throw new Error('a dictionary declares more than it holds');
  }
}

/** A run of a column's values, as flechette holds it. */
interface Batch {
  length: number;
  type: { typeId: number; stride?: number };
  offsets?: ArrayLike<number | bigint>;
  sizes?: ArrayLike<number | bigint>;
  values?: ArrayLike<unknown>;
  children?: Batch[];
  dictionary?: Column;
}

interface Column {
  data: readonly unknown[];
}

/** Throws if a column is longer than `mostRows`, or if its lists or texts reach beyond what it holds. */
export function checkColumns(columns: Column[], mostRows: number): void {
  const checked = new Set<Batch>();
  function check(batch: Batch): void {
    if (checked.size === checked.add(batch).size) return;
    const { length, type, offsets, sizes, values, children, dictionary } = batch;
    const held = children?.[0]?.length ?? values?.length ?? 0;
    let isSound = length >= 0 && length <= mostRows && length * (type.stride ?? 0) <= held;
    for (let row = 0; isSound && offsets && type.typeId !== UNION_TYPE && row < length; row++) {
      const start = Number(offsets[row]);
      const end = sizes ? start + Number(sizes[row]) : Number(offsets[row + 1]);
      isSound = start >= 0 && start <= end && end <= held;
    }
    if (!isSound) throw new Error('a column declares more than it holds');
    for (const inner of children ?? (dictionary?.data as Batch[] | undefined) ?? []) check(inner);
  }
  for (const { data } of columns) (data as Batch[]).forEach(check);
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
