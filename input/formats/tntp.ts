import { documentReader } from '../document/document-file';
import { DocumentError, visitLines } from '../document/document-text';
import { GraphDocument, checkVertexCount } from '../document/graph-document';
import { numberOf } from '../document/values';
import { shown } from '../text/rows';

/** The format fixes the columns after the two ends, whatever a file's comment calls them. */
const COLUMNS = ['capacity', 'length', 'free_flow_time', 'b', 'power', 'speed', 'toll', 'link_type'];

/** The road networks of Transportation Networks for Research: metadata in angle brackets, then a link a line. */
export const reader = documentReader('TNTP', async (text) => {
  const document = new GraphDocument();
  const metadata = new Map<string, string>();
  let comment: string[] = [];
  let width: number | undefined;
  await visitLines(text, (line) => {
    const [, name, value] = /^<([^>]*)>(.*)$/s.exec(line) ?? [];
    if (name !== undefined) return void metadata.set(name.trim().toUpperCase(), value.trim());
    if (line.startsWith('~') && width === undefined) comment = line.slice(1).trim().split(/\t+/);
    if (line === '' || /^[~;]/.test(line)) return;
    if (/^origin\b/i.test(line)) {
      throw new DocumentError(
        'this is a TNTP table of trips, which cannot be read; give the network, _net.tntp',
      );
    }
    const [src, dst = '', ...cells] = line.split(';')[0].trim().split(/\s+/);
    if (!/^\d+ \d+$/.test(`${src} ${dst}`))
      throw new DocumentError(`${shown(line)} does not start with two nodes`);
    if (cells.length !== (width ??= cells.length)) {
      throw new DocumentError(`${shown(line)} has ${cells.length + 2} columns instead of ${width + 2}`);
    }
    const nameOf = (i: number) => COLUMNS[i] ?? comment[i + 2]?.trim() ?? String(i + 3);
    const attributes = cells.map((cell, i): [string, unknown] => [nameOf(i), numberOf(cell) ?? cell]);
    document.edge(document.vertex(String(BigInt(src))), document.vertex(String(BigInt(dst))), attributes);
  });
  applyMetadata(document, (name) => Number.parseInt(metadata.get(name) ?? ''));
  return document;
});

function applyMetadata(document: GraphDocument, stated: (name: string) => number): void {
  const [nodes, links, firstThrough] = ['NUMBER OF NODES', 'NUMBER OF LINKS', 'FIRST THRU NODE'].map(stated);
  const found = document.src.length;
  if (links >= 0 && found !== links) {
    const cause = found < links ? 'it may be truncated' : 'correct the count in its header';
    throw new DocumentError(`the file declares ${links} links but has ${found}; ${cause}`);
  }
  // Some networks number their nodes with gaps, and then the count declares none.
  if (document.keys.every((key) => Number(key) >= 1 && Number(key) <= nodes)) {
    checkVertexCount(nodes);
    for (let node = 1; node <= nodes; node++) document.vertex(String(node));
  }
  if (firstThrough > 1) {
    document.warn(
      'zones',
      `<FIRST THRU NODE> bars traffic from passing through the nodes below ${firstThrough}, but here paths may`,
    );
  }
}
