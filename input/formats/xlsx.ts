import { InputError } from '../../shared/errors';
import type { InputFile } from '../input-file';
import { matching, noSuchMember, onlyCandidate, unreadVertices } from '../packing/choice';
import { sheetEdges, sheetVertices, type Sheet } from '../table/sheet';
import { shown } from '../text/rows';
import type { Reader } from './format';
import { Workbook } from './workbook';

export const reader: Reader = {
  async edges({ file }, options, firstPart) {
    const { sheet, warnings } = await chosenSheet(file);
    const edges = await sheetEdges(sheet, options, firstPart);
    return edges && { ...edges, warnings: [...warnings, ...edges.warnings] };
  },
  vertices: async ({ file }, options, edges, firstPart) =>
    sheetVertices((await chosenSheet(file)).sheet, options, edges, firstPart),
};

async function chosenSheet(file: InputFile): Promise<{ sheet: Sheet; warnings: string[] }> {
  const workbook = await Workbook.open(file);
  const choice = file.choice!;
  const names = workbook.sheets.map(({ name }) => name);
  let candidates: string[] = [];
  if (choice.member !== undefined) {
    candidates = await matching(names, choice);
    if (candidates.length === 0) throw noSuchMember(file.name, names, choice);
  } else {
    for (const { name, isHidden } of workbook.sheets)
      if (!isHidden && (await workbook.hasCells(name))) candidates.push(name);
    if (candidates.length === 0)
      throw new InputError(`${file.name} is empty: no visible sheet has any cells`);
  }
  const name = onlyCandidate(file.name, candidates, choice);
  const description = [...file.layers, 'xlsx', `sheet ${shown(name)}`].join(', ');
  return {
    sheet: { file, description, rows: await workbook.rows(name) },
    warnings: unreadVertices(candidates, name, choice),
  };
}
