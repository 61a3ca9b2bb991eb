import { openEdgeList } from '../formats/edge-list';
import { openVertexList } from '../formats/vertex-list';
import type { EdgeFile, GraphFile } from '../graph-file';
import { inMemory, plainFile, type InputFile } from '../input-file';
import type { ReadOptions } from '../options';
import { sampleOf, type Sample } from '../text/blocks';
import { TextFile } from '../text/text-file';

/** A grid that people typed into: it may have titles, a header and footers, just as a CSV file may. */
export interface Sheet {
  file: InputFile;
  /** The format and the sheet's name, for the user. */
  description: string;
  /** From the sheet's first row on, empty ones included, so that messages count rows as the sheet does. */
  rows: string[][];
}

export function sheetEdges(sheet: Sheet, options: ReadOptions, firstPart?: EdgeFile) {
  return asText(sheet, options, (text, sample) =>
    openEdgeList(text, sample, options, firstPart, sheet.description),
  );
}

export function sheetVertices(sheet: Sheet, options: ReadOptions, edges: EdgeFile, firstPart?: GraphFile) {
  return asText(sheet, options, (text, sample) =>
    openVertexList(text, sample, options, edges, firstPart, sheet.description),
  );
}

async function asText<T>(
  { file, rows }: Sheet,
  options: ReadOptions,
  open: (text: TextFile, sample: Sample) => Promise<T>,
): Promise<T> {
  const width = rows.reduce((most, cells) => Math.max(most, cells.length), 0);
  const field = (cell = '') => (/[",\r\n]|^[#%]\S/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const line = (cells: string[]) => Array.from({ length: width }, (_, i) => field(cells[i])).join(',');
  const bytes = Buffer.from(`\ufeff${rows.map(line).join('\n')}\n`);
  const text = await TextFile.open(plainFile(inMemory(file.name, bytes)), options);
  return text.locating(async () => open(text, await sampleOf(text)));
}
