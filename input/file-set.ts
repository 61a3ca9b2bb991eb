import type { GraphFile, Reading } from './graph-file';
import type { InputFile } from './input-file';
import { ColumnTypes } from './table/column-types';

/** Undefined for a file without rows. */
type OpenFile<File> = (file: InputFile, first?: File) => Promise<File | undefined>;

/** The edge files or the vertex files of an input, read as if joined. The first that has rows sets the layout. */
export class FileSet<File extends GraphFile> {
  readonly totalBytes: number;
  private readonly opened = new Map<InputFile, Promise<File | undefined>>();
  private types?: Promise<ColumnTypes>;
  first?: File;

  private constructor(
    private readonly files: InputFile[],
    private readonly hasRecords: boolean,
    private readonly openFile: OpenFile<File>,
  ) {
    this.totalBytes = files.reduce((sum, file) => sum + file.size, 0);
  }

  static async open<File extends GraphFile>(
    files: InputFile[],
    { hasRecords }: { hasRecords: boolean },
    openFile: OpenFile<File>,
  ): Promise<FileSet<File>> {
    const set = new FileSet(files, hasRecords, openFile);
    for (const file of files) if ((set.first = await set.layoutOf(file))) break;
    return set;
  }

  get name(): string {
    const { files } = this;
    return files.length === 1 ? files[0].name : `${files[0].name} and ${files.length - 1} more`;
  }

  async readShare(share: number, shares: number, reading: Omit<Reading, 'types'>): Promise<void> {
    const { sink, summary } = reading;
    const [from, to] = [share, share + 1].map((index) => Math.floor((this.totalBytes * index) / shares));
    const types = await (this.types ??= this.surveyTypes());
    if (share === 0) summary.warnings.push(...types.warnings().map((warning) => `${this.name}: ${warning}`));
    let fileEnd = 0;
    for (const file of this.files) {
      const fileStart = fileEnd;
      fileEnd += file.size;
      const [start, end] = [Math.max(from, fileStart) - fileStart, Math.min(to, fileEnd) - fileStart];
      if (start >= end) continue;
      // Readers only estimate their progress through packed files, so it is evened out to the slice's size.
      let unreported = end - start;
      const advance = (estimate: number) => {
        const bytes = Math.min(estimate, unreported);
        unreported -= bytes;
        if (bytes > 0) sink.advance(bytes);
      };
      const layout = await this.layoutOf(file);
      if (layout) {
        if (start === 0)
          summary.warnings.push(...layout.warnings.map((warning) => `${file.name}: ${warning}`));
        const counted = { edges: sink.edges.bind(sink), vertices: sink.vertices.bind(sink), advance };
        await layout.read(
          { from: start / file.size, to: end / file.size },
          { ...reading, sink: counted, types },
        );
      }
      advance(unreported);
    }
  }

  /** Later files are opened only by the workers that read them. */
  private layoutOf(file: InputFile): Promise<File | undefined> {
    if (!this.opened.has(file)) this.opened.set(file, this.openFile(file, this.first));
    return this.opened.get(file)!;
  }

  private async surveyTypes(): Promise<ColumnTypes> {
    const types = new ColumnTypes();
    if (!this.hasRecords) return types;
    for (const file of this.files) await (await this.layoutOf(file))?.surveyTypes?.(types);
    return types;
  }
}
