import { InputError } from '../../shared/errors';
import type { EdgeFile, GraphFile } from '../graph-file';
import type { InputFile } from '../input-file';
import type { ReadOptions } from '../options';
import { sampleOf, type Sample } from '../text/blocks';
import { PLAIN_LINES, rowsOf, type Row } from '../text/rows';
import { TextFile } from '../text/text-file';

/** What each format's module exports. Both methods give undefined for a file without rows. */
export interface Reader {
  edges(source: Source, options: ReadOptions, firstPart?: EdgeFile): Promise<EdgeFile | undefined>;
  /** Absent in a format whose files are whole graphs. */
  vertices?(
    source: Source,
    options: ReadOptions,
    edges: EdgeFile,
    firstPart?: GraphFile,
  ): Promise<GraphFile | undefined>;
}

/** A file that is being opened. Each view of its start is made when it is first asked for, and only once. */
export class Source {
  private opened?: Promise<TextFile>;
  private sampled?: Promise<Sample>;
  private sampledLines?: Row[];

  constructor(
    readonly file: InputFile,
    /** The first few hundred bytes. */
    readonly head: Buffer,
    private readonly options: ReadOptions,
  ) {}

  text(): Promise<TextFile> {
    return (this.opened ??= TextFile.open(this.file, this.options));
  }

  async sample(): Promise<Sample> {
    return (this.sampled ??= sampleOf(await this.text()));
  }

  /** Those lines of the sample that are not blank. */
  async lines(): Promise<Row[]> {
    const sample = await this.sample();
    const lines = (this.sampledLines ??= [...rowsOf(sample, PLAIN_LINES)].filter(
      (line) => line.text.trim() !== '',
    ));
    if (!sample.isWholeFile && lines.every((line) => line.isComment && !/^[#%]\w/.test(line.text))) {
      throw new InputError(`${this.file.name} has only comments and empty lines in its first 16 MiB`);
    }
    return lines;
  }

  /** Runs work on this file, giving a RowError its line. */
  async locating<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!this.opened) throw error;
      return (await this.opened).locating(() => Promise.reject(error));
    }
  }
}
