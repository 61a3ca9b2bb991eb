import { isDigits, plainInteger, usualSpelling } from '../../shared/ids';
import { RowBatcher } from '../batches';
import type { Reading, Slice } from '../graph-file';
import { BadRow, RowError, shown, type Row } from '../text/rows';
import { ELLIPSES, FOOTER_WORDS, PAGE_WORDS, isFooter } from './decoration';
import { addEdge, waysOf } from './direction';
import type { EdgeLayout } from './edge-layout';
import { MOST_GAPS, mayStartSection } from './evidence/sections';
import { FastRows } from './fast-rows';
import { isSameRow, withCells } from './fields';
import { MISSING_IDS, isMissing, isMissingId } from './missing';
import { dictionaryWeight, isNumeric, notAWeight, parseNumber, weightText } from './numbers';
import * as table from './table-rows';
import { WatchedIds } from './watched-ids';

/** Joined files repeat their header, its underline and their footer. */
const HEADER_WORDS = ['source', 'src', 'from', 'id'];
const NO_EDGE_WORDS = ['--*', 'row)', 'rows)', ...ELLIPSES, ...FOOTER_WORDS, ...PAGE_WORDS];

/** Reads a slice of a table of edges: plain rows by the fast path, and the others by the general one. */
export async function readEdgeRows(layout: EdgeLayout, slice: Slice, reading: Reading): Promise<void> {
  const needsFields =
    layout.record ||
    layout.direction ||
    layout.extent ||
    layout.skewSymmetric ||
    layout.weightInDictionary ||
    layout.body.dialect.printed ||
    layout.body.dialect.oddQuotes ||
    layout.folderCells?.length;
  const fast = needsFields ? undefined : new FastRows(layout, reading.sink);
  const general = new EdgeRows(layout, reading);
  const names = [layout.names?.[layout.src] ?? '', layout.names?.[layout.dst] ?? ''];
  const header = [...new Set([...names, ...general.headerStarts]), ...NO_EDGE_WORDS];
  const [beforeWarning, afterWarning] = [[...header, ...MISSING_IDS], header].map(
    (ids) => new WatchedIds(ids),
  );
  await general.rows.read(
    slice,
    (fields, row) => general.add(fields, row),
    (bytes, start) => {
      general.batcher.flush();
      if (!fast) return start;
      fast.expectsIntegers = general.expectsIntegers;
      fast.watched = general.rows.remarks.has('missing') ? afterWarning : beforeWarning;
      fast.stopsAtGaps = general.watchesGaps;
      return fast.read(bytes, start);
    },
  );
  general.batcher.flush();
}

class EdgeRows {
  readonly batcher: RowBatcher;
  readonly rows: table.TableRows;
  /** In lower case: the sources with which a row may be a header. */
  readonly headerStarts: Set<string>;
  expectsIntegers: boolean;
  private readonly makeRecord;
  private gaps = 0;

  constructor(
    private readonly layout: EdgeLayout,
    reading: Reading,
  ) {
    this.batcher = new RowBatcher(reading.sink);
    this.rows = new table.TableRows(layout, reading);
    const names = [layout.src, layout.dst].map((end) => layout.names?.[end] ?? '');
    this.headerStarts = new Set([...names.filter(Boolean).flatMap(spellingsOf), ...HEADER_WORDS]);
    this.expectsIntegers = layout.integerIds;
    this.makeRecord = layout.record && reading.types.recordMaker(layout.record);
  }

  add(own: string[], row: Row): void {
    const { layout, batcher } = this;
    const { remarks } = this.rows;
    const fields = layout.folderCells ? withCells(own, layout.width, layout.folderCells) : own;
    if (!this.isEdge(fields, row)) return;
    if (!fitsWidth(layout, own)) throw table.widthError(row, own, layout.width, layout.widthAdvice);
    const src = fields[layout.src];
    const dst = fields[layout.dst];
    this.checkDeclared(src, row);
    this.checkDeclared(dst, row);
    remarks.checkEnds(row.offset, src, dst, batcher);
    const attr = this.makeRecord ? this.makeRecord(fields, table.refuseCell(row)) : this.weight(fields, row);
    if (row.followsGap && this.watchesGaps) this.noteGap(fields, row);
    if (Number.isNaN(attr)) remarks.emptyWeight(row.offset, src, dst, batcher);
    if (this.expectsIntegers && !(isDigits(src) && isDigits(dst)))
      this.noteStray(isDigits(src) ? dst : src, row);
    const { direction } = layout;
    if (direction)
      addEdge(batcher, src, dst, attr, waysOf(fields[direction.column] ?? '', direction, row.offset));
    else batcher.edge(src, dst, attr);
    if (layout.skewSymmetric) batcher.edge(dst, src, typeof attr === 'number' ? -attr : attr);
  }

  private isEdge(fields: string[], row: Row): boolean {
    const { tag, src, dst, integerIds, wordIds, extent } = this.layout;
    if (extent && (row.offset < extent.start || row.offset >= extent.end))
      throw new BadRow(row.offset, `${shown(row.text)} ${extent.fault}`);
    if (this.isHeader(fields, row)) return false;
    if (
      ELLIPSES.includes(fields[src]) &&
      fields[src] === fields[dst] &&
      fields.every((cell) => !isNumeric(cell)) &&
      fields.length > 2
    )
      throw new RowError(row.offset, 'this is a printout with rows left out; export the whole table as CSV');
    if (isFooter(fields) && (integerIds || wordIds || !fields[src] || !fields[dst])) {
      this.rows.remarks.add(
        'footer',
        row.offset,
        `${shown(row.text)} was taken for a row of totals or a note, and left out`,
      );
      return false;
    }
    if (tag === undefined || fields[0] === tag || (tag === '' && isDigits(fields[0]))) return true;
    if (fields[0].startsWith('c') || fields[0] === 'n') return false;
    throw new BadRow(
      row.offset,
      `${shown(row.text)} is not an edge, which starts with ${tag ? `"${tag}"` : 'a number'}`,
    );
  }

  /** The header of a joined file may differ from the first, even in the order of its columns. */
  private isHeader(fields: string[], row: Row): boolean {
    const { names, src, dst, integerIds } = this.layout;
    const ends = [fields[src] ?? '', fields[dst] ?? ''];
    const own = [names?.[src] ?? '', names?.[dst] ?? ''];
    if (!this.headerStarts.has(ends[0].toLowerCase())) return false;
    if (own.every((name, i) => spellingsOf(name).includes(ends[i].toLowerCase())))
      return !fields.some(isNumeric);
    if (isSameRow(ends, own.toReversed()) && !fields.some(isNumeric)) {
      const advice = 'give the rows below it as a file of their own';
      throw new RowError(row.offset, `${shown(row.text)} is the header with its ends swapped; ${advice}`);
    }
    if (/^id\n(name|label)$/i.test(ends.join('\n'))) {
      const doubt = 'may start a table of vertices, but it and the rows below were read as edges';
      this.rows.remarks.add('header', row.offset, `${shown(row.text)} ${doubt}`);
    }
    if (!/^(source\ntarget|src\ndst|from\nto)$/i.test(ends.join('\n'))) return false;
    // These words can be vertices too, as in a flow network.
    const isHeader =
      (integerIds || (names !== undefined && !/^source$/i.test(ends[0]))) && !fields.some(isNumeric);
    const outcome = isHeader
      ? 'was taken for a header, and left out'
      : 'looks like a header, but was read as an edge';
    this.rows.remarks.add('header', row.offset, `${shown(row.text)} ${outcome}`);
    return isHeader;
  }

  private checkDeclared(id: string, row: Row): void {
    const { highestId } = this.layout;
    if (highestId === undefined) return;
    const value = plainInteger(id) ?? 0;
    if (value < 1 || value > highestId)
      throw new BadRow(row.offset, `${shown(id)} is not among the declared vertices, 1 to ${highestId}`);
  }

  /** Among integer ids, a header is noticed as a stray id. */
  get watchesGaps(): boolean {
    return this.layout.unjudgedFrom !== undefined && !this.layout.integerIds && this.gaps < MOST_GAPS;
  }

  private noteGap(fields: string[], row: Row): void {
    if (row.offset < this.layout.unjudgedFrom!) return;
    this.gaps++;
    if (!fields.some((cell) => /\d\d/.test(cell) || isNumeric(cell)))
      this.rows.remarks.add('gap', row.offset, mayStartSection(row.text));
  }

  private noteStray(id: string, row: Row): void {
    // A missing value has its own warning, and so has a spelling such as 2.0.
    if (!isMissingId(id) && !isDigits(usualSpelling(id))) this.rows.strayId(row, id);
    this.expectsIntegers = false;
  }

  private weight(fields: string[], row: Row): number | undefined {
    const { weight, weightInDictionary, style } = this.layout;
    if (weight === undefined) return undefined;
    const text = weightInDictionary ? (dictionaryWeight(row.text) ?? '') : weightText(fields[weight] ?? '');
    const value = parseNumber(text, style);
    if (value !== undefined || isMissing(text)) return value ?? NaN;
    return this.rows.remarks.noWeight(notAWeight(row.offset, text), this.layout.weightIsGuess);
  }
}

/** `Person A` as other exports write it, in lower case. Below `node 1`, though, `node_1` is a vertex. */
function spellingsOf(name: string): string[] {
  const own = name.toLowerCase();
  return /\d/.test(own) ? [own] : [own, own.replaceAll(' ', '_'), own.replaceAll('_', ' ')];
}

export function fitsWidth({ width, ragged, src, dst }: EdgeLayout, fields: string[]): boolean {
  const fewest = ragged === 'never' ? width : Math.min(width, Math.max(src, dst) + 1);
  return fields.length >= fewest && (ragged === 'any' || !table.isTooWide(fields, width));
}
