import { isDigits, plainInteger } from '../../shared/ids';
import { RowBatcher } from '../batches';
import type { Reading, Slice } from '../graph-file';
import { RowError, shown, type Row } from '../text/rows';
import type { EdgeLayout } from './edge-layout';
import { FastRows } from './fast-rows';

import { isAmbiguous, isMissing, parseNumber } from './numbers';
import * as table from './table-rows';

/** Reads a slice of a table of edges: plain rows by the fast path, and the others by the general one. */
export async function readEdgeRows(layout: EdgeLayout, slice: Slice, reading: Reading): Promise<void> {
  const needsFields = layout.record || layout.direction || layout.skewSymmetric || layout.weightInDictionary;
  const fast = needsFields ? undefined : new FastRows(layout, reading.sink);
  const general = new EdgeRows(layout, reading);
  await table.readBlocks(layout.body, slice, reading, async (block) => {
    for (let at = 0; (at = fast?.read(block.bytes, at) ?? at) < block.bytes.length;) {
      at = await table.visitRows(layout.body, block, at, (fields, row) => general.add(fields, row));
      general.batcher.flush();
      if (fast) fast.expectsIntegers = general.expectsIntegers;
    }
  });
  await general.remarks.report(reading);
  if (!layout.record) reading.summary.missingWeight ??= layout.weightDoubt;
}

class EdgeRows {
  readonly batcher: RowBatcher;
  readonly remarks: table.Remarks;
  expectsIntegers: boolean;
  private readonly makeRecord;

  constructor(
    private readonly layout: EdgeLayout,
    { sink, types }: Reading,
  ) {
    this.batcher = new RowBatcher(sink);
    this.remarks = new table.Remarks(layout.body, layout.width);
    this.expectsIntegers = layout.integerIds;
    this.makeRecord = layout.record && types.recordMaker(layout.record);
  }

  add(fields: string[], row: Row): void {
    const { layout } = this;
    if (!this.isEdge(fields, row)) return;
    this.checkWidth(fields, row);
    const src = this.id(fields[layout.src], row);
    const dst = this.id(fields[layout.dst], row);
    const attr = this.makeRecord ? this.makeRecord(fields, table.refuseCell(row)) : this.weight(fields, row);
    this.batcher.edge(src, dst, attr);
    if (layout.skewSymmetric) this.batcher.edge(dst, src, typeof attr === 'number' ? -attr : attr);
    else if (this.needsReverse(fields, row))
      this.batcher.edge(dst, src, typeof attr === 'object' ? { ...attr } : attr);
  }

  private isEdge(fields: string[], row: Row): boolean {
    const { names, tag, integerIds } = this.layout;
    if (!integerIds) this.remarks.marker(row);
    if (!table.isData(fields, row, names)) return false;
    if (!tag || fields[0] === tag) return true;
    if (fields[0].startsWith('c') || fields[0] === 'n') return false;
    throw new RowError(row.offset, `${shown(row.text)} is not an edge, which starts with "${tag}"`);
  }

  private checkWidth(fields: string[], row: Row): void {
    const { width, ragged, src, dst, widthAdvice } = this.layout;
    const fewest = ragged === 'never' ? width : Math.max(src, dst) + 1;
    if (fields.length < fewest || (ragged !== 'any' && table.isTooWide(fields, width))) {
      throw table.widthError(row, fields, width, widthAdvice);
    }
  }

  private id(id: string, row: Row): string {
    const { highestId } = this.layout;
    if (id === '') throw new RowError(row.offset, `an id is empty in ${shown(row.text)}`);
    if (highestId !== undefined) {
      const value = plainInteger(id) ?? 0;
      if (value >= 1 && value <= highestId) return id;
      throw new RowError(row.offset, `${shown(id)} is not among the declared vertices, 1 to ${highestId}`);
    }
    if (this.expectsIntegers && !isDigits(id)) {
      this.expectsIntegers = false;
      this.remarks.strayId(row, id);
    }
    return id;
  }

  private weight(fields: string[], row: Row): number | undefined {
    const { weight, weightInDictionary, style } = this.layout;
    if (weight === undefined) return undefined;
    const text = (weightInDictionary ? dictionaryWeight(row.text) : fields[weight]) ?? '';
    const value = parseNumber(text, style);
    if (value !== undefined) return value;
    if (isAmbiguous(text)) {
      const [whole, fraction] = text.split(/[.,]/);
      const spellings = `write ${whole}${fraction} or ${text}0`;
      throw new RowError(
        row.offset,
        `the weight ${shown(text)} could have a decimal mark or a thousands mark; ${spellings}`,
      );
    }
    if (!isMissing(text)) {
      throw new RowError(
        row.offset,
        `the weight ${shown(text)} is not a number; --weight picks another column`,
      );
    }
    this.remarks.emptyWeight(row);
    return NaN;
  }

  /** In a file of both kinds of edge, the undirected ones go in both ways. */
  private needsReverse(fields: string[], row: Row): boolean {
    const { direction, src, dst } = this.layout;
    if (!direction) return false;
    const type = fields[direction.column]?.toLowerCase();
    if (direction.undirected && type === 'directed') {
      throw new RowError(
        row.offset,
        'this edge is Directed, but the first ones made the graph undirected; say --undirected, or move it to the top',
      );
    }
    return !direction.undirected && type === 'undirected' && fields[src] !== fields[dst];
  }
}

export function dictionaryWeight(text: string): string | undefined {
  return /[{ ]'weight': (?:np\.\w+\()?([^,})]*)/.exec(text)?.[1];
}
