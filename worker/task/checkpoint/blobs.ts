import type { BlobStore } from '../../../shared/store/blob-store';
import { decodeValue } from '../../../shared/values/decode';
import { byteLength, encodeValue } from '../../../shared/values/encode';
import { estimateBytes } from '../../../shared/values/size';
import type { Blob } from './format';

/** Content that is read only when its turn comes to be written, because all of it may not fit in memory. */
export class Deferred<Content> {
  constructor(
    readonly bytes: number,
    readonly load: () => Content,
  ) {}
}

/** A checkpoint whose blobs have names, and are yet to be written. */
export class Draft {
  readonly needed = new Set<string>();
  readonly unwritten = new Map<string, unknown>();
  readonly namesOf = new Map<object, string[]>();

  constructor(
    private readonly prefix: string,
    private readonly alreadyStored: (source: object) => string[] | undefined,
  ) {}

  get unwrittenBytes(): number {
    return [...this.unwritten.values()].reduce<number>(
      (bytes, content) => bytes + (content instanceof Deferred ? content.bytes : estimateBytes(content)),
      0,
    );
  }

  add<Content>(content: Content | Deferred<Content>): Blob<Content> {
    const name = `${this.prefix}-${this.unwritten.size}`;
    this.unwritten.set(name, content);
    this.needed.add(name);
    return name;
  }

  /** Stores the contents made of `source`, which never changes, unless they are stored already. */
  addOnce<Content>(source: object, contents: (Content | Deferred<Content>)[]): Blob<Content>[] {
    const names =
      this.namesOf.get(source) ?? this.alreadyStored(source) ?? contents.map((each) => this.add(each));
    this.namesOf.set(source, names);
    for (const name of names) this.needed.add(name);
    return names;
  }
}

/** One thread's blobs. It remembers which objects in memory they hold, which is why edges are written only once. */
export class Blobs {
  private readonly namesOf = new WeakMap<object, string[]>();
  /** The master deletes all others when it commits a checkpoint. */
  private inLastCheckpoint = new Set<string>();
  private checkpoints = 0;

  /** `prefix` starts with the epoch, and is this thread's alone. */
  constructor(
    private readonly store: Pick<BlobStore, 'get' | 'put'>,
    private readonly folder: string,
    private readonly prefix: string,
  ) {}

  draft(): Draft {
    return new Draft(`${this.prefix}-${this.checkpoints}`, (source) => {
      const names = this.namesOf.get(source);
      return names?.every((name) => this.inLastCheckpoint.has(name)) ? names : undefined;
    });
  }

  /** Returns the number of bytes written. */
  async write({ needed, unwritten, namesOf }: Draft): Promise<number> {
    this.checkpoints++;
    let bytes = 0;
    for (const [name, content] of unwritten) {
      const pieces = encodeValue(content instanceof Deferred ? content.load() : content);
      bytes += byteLength(pieces);
      await this.store.put(this.folder, name, pieces);
    }
    for (const [source, names] of namesOf) this.namesOf.set(source, names);
    this.inLastCheckpoint = needed;
    return bytes;
  }

  async read<Content>(name: Blob<Content>): Promise<Content> {
    return decodeValue<Content>(await this.store.get(this.folder, name));
  }

  /** The counterpart of `addOnce`: what stages shared when they were saved, they share again. */
  reader(): ReadOnce {
    const opened = new Map<string, object>();
    const once = async <Source extends object>(
      names: string[],
      open: () => Promise<Source>,
    ): Promise<Source> => {
      const key = names.join();
      if (!opened.has(key) || names.length === 0) {
        const source = await open();
        opened.set(key, source);
        this.namesOf.set(source, names);
        for (const name of names) this.inLastCheckpoint.add(name);
      }
      return opened.get(key) as Source;
    };
    const inTurn: ReadOnce['inTurn'] = (names, source, add) =>
      once(names, async () => {
        for (const name of names) add(await this.read(name));
        return source;
      });
    const together = <Content, Source extends object>(
      names: Blob<Content>[],
      open: (...contents: Content[]) => Source,
    ) =>
      once(names, async () => {
        const contents = [];
        for (const name of names) contents.push(await this.read(name));
        return open(...contents);
      });
    return Object.assign(together, { inTurn });
  }
}

export interface ReadOnce {
  <Content, Source extends object>(
    names: Blob<Content>[],
    open: (...contents: Content[]) => Source,
  ): Promise<Source>;
  /** Fills `source` with one blob after another, for contents that may not fit in memory together. */
  inTurn<Content, Source extends object>(
    names: Blob<Content>[],
    source: Source,
    add: (content: Content) => void,
  ): Promise<Source>;
}
