import { readFileSync } from 'node:fs';
import { compressSync } from 'lz4-napi';
import { byteLength, encodeValue } from '../../shared/values/encode';
import { toJson } from '../../shared/values/json';
import { offer, union, type Hops } from '../jobs/hop-maps';
import { figure, size } from '../page/figures';
import { rmat, type GraphFile } from '../setup/graphs';
import { sum } from '../systems/work';
import { sized, type Section } from './section';

interface Row {
  graph: string;
  entries: number;
  jsonBytes: number;
  compressedJsonBytes: number;
  binaryBytes: number;
}

export const encoding: Section<Row[]> = {
  name: 'encoding',
  method:
    "The maps that all vertices hold at the end of the two-hop example, in the engine's binary form, which " +
    'messages and checkpoints share, and as JSON objects.',

  run: async () => [rmat(sized(12, 7)), rmat(sized(12, 7), 'text')].map(measure),

  table: (rows) => [
    ['Graph', 'Map entries', 'JSON', 'JSON with LZ4', 'Binary', 'JSON ÷ binary'],
    ...rows.map(({ graph, entries, jsonBytes, compressedJsonBytes, binaryBytes }) => [
      ...[graph, entries.toLocaleString('en-US')],
      ...[jsonBytes, compressedJsonBytes, binaryBytes].map(size),
      `${figure(jsonBytes / binaryBytes)}×`,
    ]),
  ],

  targets: () => [],
};

function measure(graph: GraphFile): Row {
  const lines = readFileSync(graph.path, 'utf8').trim().split('\n');
  const maps = twoHopMaps(
    lines.map((line) => line.split(' ').map((id) => (graph.numbered ? id : Number(id)))),
  );
  const json = Buffer.from(toJson(maps));
  return {
    graph: graph.name,
    entries: sum(maps.map((map) => map.size)),
    jsonBytes: json.length,
    compressedJsonBytes: compressSync(json).length,
    binaryBytes: byteLength(encodeValue(maps)),
  };
}

function twoHopMaps<Id>(edges: Id[][]): Hops<Id>[] {
  const known = new Map(edges.flat().map((id) => [id, new Map([[id, 2]])]));
  for (let superstep = 1; superstep <= 2; superstep++) {
    const before = structuredClone(known);
    const send = (from: Id, to: Id) => union(known.get(to)!, offer(before.get(from)!, before.get(to)!));
    for (const [source, destination] of edges) {
      send(source, destination);
      send(destination, source);
    }
  }
  return [...known.values()];
}
