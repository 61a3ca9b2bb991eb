import { documentReader } from '../document/document-file';
import { DocumentError, visitLines } from '../document/document-text';
import { GraphDocument, checkEdgeCount, checkVertexCount } from '../document/graph-document';
import { shown } from '../text/rows';

/** KONECT's dynamic networks: each row adds (+1) or removes (-1) an edge at a time. The graph is what is left. */
export const reader = documentReader('KONECT (dynamic, as after its last change)', async (text) => {
  const document = new GraphDocument();
  const events = { src: [] as number[], dst: [] as number[], time: [] as number[], adds: [] as boolean[] };
  await visitLines(text, (line) => {
    if (events.src.length === 0 && /^%\s*sym\s/.test(line)) document.direction = 'undirected';
    const count = events.src.length === 0 && /^%\s*\d+\s+(\d+)\s+\1$/.exec(line)?.[1];
    if (count) checkVertexCount(Number(count));
    for (let id = 1; id <= Number(count); id++) document.vertex(String(id));
    if (line === '' || line.startsWith('%')) return;
    const [src, dst, change, time = '0'] = line.split(/\s+/);
    if (Math.abs(Number(change)) !== 1 || Number.isNaN(Number(time))) {
      throw new DocumentError(`${shown(line)} is not two vertices, +1 or -1, and a time`);
    }
    const ends = [document.vertex(src), document.vertex(dst)];
    if (document.direction === 'undirected') ends.sort((a, b) => a - b);
    checkEdgeCount(events.src.push(ends[0]));
    events.dst.push(ends[1]);
    events.time.push(Number(time));
    events.adds.push(Number(change) > 0);
  });
  const { src, dst, time, adds } = events;
  const order = Uint32Array.from(src.keys()).sort(
    (a, b) => src[a] - src[b] || dst[a] - dst[b] || time[a] - time[b] || a - b,
  );
  order.forEach((event, i) => {
    const next = order[i + 1];
    const isLast = src[next] !== src[event] || dst[next] !== dst[event];
    if (isLast && adds[event]) document.edge(src[event], dst[event]);
  });
  return document;
});
