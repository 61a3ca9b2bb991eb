import type { VertexId } from '../../shared/ids';
import type { Attributes, AttributeTypes, GraphHead } from '../../shared/views/views';
import { cellsOf, XML_TYPES, xmlText } from './xml';

/** How a format spells the parts of a graph. */
export interface Dialect {
  start: string;
  vertex(id: VertexId, attributes: Attributes): string;
  beforeEdges: string;
  edge(src: VertexId, dst: VertexId, attributes: Attributes): string;
  end: string;
}

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

export function graphml({ directed, vertexTypes, edgeTypes }: GraphHead): Dialect {
  const keys = (domain: string, types: AttributeTypes): string[] =>
    types.map(([name, type], position) => {
      // Tools take a weight for a double, also where all happen to be whole.
      const xmlType = name === 'weight' && type === 'integer' ? 'double' : XML_TYPES[type];
      return `  <key id="${domain[0]}${position}" for="${domain}" attr.name="${xmlText(name)}" attr.type="${xmlType}"/>\n`;
    });
  const data = (prefix: string, attributes: Attributes, types: AttributeTypes): string =>
    cellsOf(attributes, types)
      .map(([position, text]) => `<data key="${prefix}${position}">${text}</data>`)
      .join('');
  return {
    start: [
      `${DECLARATION}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n`,
      ...keys('node', vertexTypes),
      ...keys('edge', edgeTypes),
      `  <graph edgedefault="${directed ? 'directed' : 'undirected'}">\n`,
    ].join(''),
    vertex: (id, attributes) =>
      `    <node id="${xmlText(id)}">${data('n', attributes, vertexTypes)}</node>\n`,
    beforeEdges: '',
    edge: (src, dst, attributes) =>
      `    <edge source="${xmlText(src)}" target="${xmlText(dst)}">${data('e', attributes, edgeTypes)}</edge>\n`,
    end: '  </graph>\n</graphml>\n',
  };
}

/** Version 1.2, which every release of NetworkX and Gephi reads. A label and a weight have places of their own. */
export function gexf({ directed, vertexTypes: allVertexTypes, edgeTypes: allEdgeTypes }: GraphHead): Dialect {
  const vertexTypes = allVertexTypes.filter(([name]) => name !== 'label');
  const edgeTypes = allEdgeTypes.filter(([name, type]) => name !== 'weight' || !/number|integer/.test(type));
  const hasWeights = edgeTypes.length < allEdgeTypes.length;
  const declared = (domain: string, types: AttributeTypes): string[] => [
    `    <attributes class="${domain}" mode="static">\n`,
    ...types.map(
      ([name, type], position) =>
        `      <attribute id="${position}" title="${xmlText(name)}" type="${XML_TYPES[type]}"/>\n`,
    ),
    '    </attributes>\n',
  ];
  const asDouble = (text: string): string => text.replace('Infinity', 'INF');
  const values = (attributes: Attributes, types: AttributeTypes): string => {
    const cells = cellsOf(attributes, types).map(
      ([position, text]) =>
        `<attvalue for="${position}" value="${types[position][1] === 'number' ? asDouble(text) : text}"/>`,
    );
    return cells.length > 0 ? `<attvalues>${cells.join('')}</attvalues>` : '';
  };
  let edges = 0;
  return {
    start: [
      `${DECLARATION}<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n`,
      `  <graph defaultedgetype="${directed ? 'directed' : 'undirected'}" mode="static">\n`,
      ...declared('node', vertexTypes),
      ...declared('edge', edgeTypes),
      '    <nodes>\n',
    ].join(''),
    vertex: (id, attributes) =>
      `      <node id="${xmlText(id)}" label="${xmlText(attributes.label ?? id)}">${values(attributes, vertexTypes)}</node>\n`,
    beforeEdges: '    </nodes>\n    <edges>\n',
    edge(src, dst, attributes) {
      const { weight = null } = attributes;
      const weighs = hasWeights && weight !== null ? ` weight="${asDouble(String(weight))}"` : '';
      return `      <edge id="${edges++}" source="${xmlText(src)}" target="${xmlText(dst)}"${weighs}>${values(attributes, edgeTypes)}</edge>\n`;
    },
    end: '    </edges>\n  </graph>\n</gexf>\n',
  };
}
