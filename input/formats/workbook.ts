import { posix } from 'node:path';
import { InputError } from '../../shared/errors';
import { DocumentError, piecesOf, reported } from '../document/document-text';
import { readXml, type Element, type XmlVisitor } from '../document/xml';
import type { InputFile } from '../input-file';
import type { Member } from '../packing/archive';
import { zipMembers } from '../packing/zip';
import { shown } from '../text/rows';
import { TextFile } from '../text/text-file';

const MOST_CELLS = 50_000_000;
const MOST_ROWS = 2 ** 20;
const DAY_MS = 86_400_000;
/** Excel's built-in number formats for dates, Chinese and Japanese ones included. */
const DATE_FORMAT = /^(1[4-7]|2[27-9]|3[016]|5[0-8])$/;

/** The sheets of an xlsx file, with each cell as text. */
export class Workbook {
  readonly sheets: { name: string; isHidden: boolean; path: string }[] = [];
  private readonly strings: string[] = [];
  /** For each cell style. */
  private readonly showsDate: boolean[] = [];
  /** When day 0 was. */
  private epochMs = Date.UTC(1899, 11, 30);

  private constructor(
    private readonly file: InputFile,
    private readonly parts: Map<string, Member>,
  ) {}

  static async open(file: InputFile): Promise<Workbook> {
    const members = await zipMembers(file);
    const workbook = new Workbook(
      file,
      new Map(members.map((member) => [member.path.toLowerCase(), member])),
    );
    if (!workbook.parts.has('xl/workbook.xml')) {
      const kind = workbook.parts.has('mimetype')
        ? 'an OpenDocument file'
        : workbook.parts.has('xl/workbook.bin')
          ? 'a binary Excel workbook (xlsb)'
          : undefined;
      throw new InputError(
        kind
          ? `${file.name} is ${kind}, which cannot be read; save it as xlsx or CSV`
          : `${file.name} is a zip file but no xlsx workbook; if it is an archive, end its name in .zip`,
      );
    }
    await workbook.readIndex();
    return workbook;
  }

  async hasCells(sheet: string): Promise<boolean> {
    const found = new Error();
    const open = ({ name }: Element) => {
      if (name === 'v' || name === 'is') throw found;
    };
    return this.read(this.pathOf(sheet), { open }).then(
      () => false,
      (error) => error === found || Promise.reject(error),
    );
  }

  /**
   * Empty columns at the left are left out. A formula gives the result that was saved with it, and cells that are
   * merged downwards each have the text of the top one.
   */
  async rows(sheet: string): Promise<string[][]> {
    const rows: string[][] = [];
    let [row, column, first, width] = [0, 0, Infinity, 0];
    let cell = { text: '', hasFormula: false };
    const merged: string[] = [];
    const refuse = (message: string) =>
      new InputError(`${this.file.name}, sheet ${shown(sheet)}, row ${row}: ${message}`);
    await this.read(this.pathOf(sheet), {
      open({ name, attributes: { r, ref } }) {
        if (name === 'mergeCell' && ref) merged.push(ref);
        if (name === 'row') [row, column] = [r ? Number(r) : row + 1, 0];
        if (name === 'c') [column, cell] = [r ? columnOf(r) : column + 1, { text: '', hasFormula: false }];
      },
      close: (element) => {
        if (element.name === 'f') cell.hasFormula = true;
        if (element.name === 'v' || isShownText(element)) cell.text += element.text;
        if (element.name !== 'c') return;
        if (cell.hasFormula && cell.text === '' && element.attributes.t !== 'str') {
          throw refuse('a formula has no saved result; open the workbook in a spreadsheet and save it again');
        }
        if (cell.text === '') return;
        if (!Number.isInteger(row) || row < 1 || row > MOST_ROWS || column < 1)
          throw refuse('a cell is outside the sheet');
        [first, width] = [Math.min(first, column - 1), Math.max(width, column)];
        if (width * Math.max(row, rows.length) > MOST_CELLS)
          throw refuse('the sheet spans more than the limit of 50 million cells');
        (rows[row - 1] ??= [])[column - 1] = this.textOf(cell.text, element);
      },
    });
    for (const range of merged) fillDown(rows, range);
    return Array.from(rows, (cells = []) => Array.from(cells.slice(first), (text = '') => text));
  }

  private textOf(stored: string, { attributes: { t: type = 'n', s: style = '0' } }: Element): string {
    if (type === 'b') return String(stored === '1');
    if (type === 's') {
      if (this.strings[Number(stored)] === undefined)
        throw new DocumentError('a cell refers to text that is missing');
      return this.strings[Number(stored)];
    }
    if (type !== 'n') return unescaped(stored);
    const number = Number(stored);
    const date =
      this.showsDate[Number(style)] && new Date(this.epochMs + Math.round(number * DAY_MS)).toJSON();
    if (date) return date.replace(/(T00:00:00)?\.000Z$|Z$/, '');
    if (/^-?\d+$/.test(stored) || !Number.isFinite(number)) return stored;
    // A fourth decimal keeps 1.234 from looking like a thousand and more.
    return String(number).replace(/^-?[1-9]\d{0,2}\.\d{3}$/, '$&0');
  }

  private pathOf(sheet: string): string {
    return this.sheets.find(({ name }) => name === sheet)!.path;
  }

  private async readIndex(): Promise<void> {
    const related = new Map<string, { kind: string; path: string }>();
    await this.read('xl/_rels/workbook.xml.rels', {
      open({ attributes: { Id, Type = '', Target = '' } }) {
        if (Id) related.set(Id, { kind: posix.basename(Type), path: posix.resolve('/xl', Target).slice(1) });
      },
    });
    await this.read('xl/workbook.xml', {
      open: ({ name, attributes }) => {
        if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? ''))
          this.epochMs = Date.UTC(1904, 0, 1);
        const part = related.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
        if (name !== 'sheet' || part?.kind !== 'worksheet') return;
        this.sheets.push({
          name: attributes.name ?? '',
          isHidden: /hidden/i.test(attributes.state ?? ''),
          path: part.path,
        });
      },
    });
    const pathOf = (wanted: string) => [...related.values()].find(({ kind }) => kind === wanted)?.path ?? '';
    const [strings, styles] = [pathOf('sharedStrings'), pathOf('styles')];
    if (this.parts.has(strings.toLowerCase())) await this.readStrings(strings);
    if (this.parts.has(styles.toLowerCase())) await this.readStyles(styles);
  }

  private readStrings(path: string): Promise<void> {
    let text = '';
    return this.read(path, {
      close: (element) => {
        if (isShownText(element)) text += element.text;
        if (element.name !== 'si') return;
        this.strings.push(unescaped(text));
        text = '';
      },
    });
  }

  private readStyles(path: string): Promise<void> {
    const codes = new Map<string, string>();
    return this.read(path, {
      open: ({ name, parent, attributes: { numFmtId = '0', formatCode = '' } }) => {
        if (name === 'numFmt')
          codes.set(numFmtId, formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*]|[\\_*]./g, ''));
        if (name !== 'xf' || parent?.name !== 'cellXfs') return;
        this.showsDate.push(
          codes.has(numFmtId) ? /[dy]/i.test(codes.get(numFmtId)!) : DATE_FORMAT.test(numFmtId),
        );
      },
    });
  }

  private async read(path: string, visitor: XmlVisitor): Promise<void> {
    const part = this.parts.get(path.toLowerCase());
    if (!part) throw new InputError(`${this.file.name} is a damaged workbook: it lacks ${shown(path)}`);
    const name = `${this.file.name}/${path}`;
    try {
      await readXml(
        piecesOf(await TextFile.open({ ...part, name, layers: [] }, { severalFiles: false })),
        visitor,
      );
    } catch (error) {
      throw reported(name, error);
    }
  }
}

/** Not the phonetic reading that Japanese text may carry. */
function isShownText({ name, parent }: Element): boolean {
  return name === 't' && parent?.name !== 'rPh';
}

/** For a range such as A2:A5. One that spans several columns is a title or a heading. */
function fillDown(rows: string[][], range: string): void {
  const [, letters, top, bottom] = /^([A-Z]+)(\d+):\1(\d+)$/.exec(range) ?? [];
  if (!letters) return;
  const column = columnOf(letters) - 1;
  const text = rows[Number(top) - 1]?.[column];
  // Stopping at a filled or absent row bounds the work, however many ranges overlap.
  for (let row = Number(top); text && row < Number(bottom) && rows[row] && !rows[row][column]; row++)
    rows[row][column] = text;
}

/** From 1, for a reference such as AB12. */
function columnOf(reference: string): number {
  const letters = /^[A-Z]{1,3}/.exec(reference)?.[0] ?? '';
  return [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
}

function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}
