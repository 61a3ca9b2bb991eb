/** `src,dst`, `1,2` and `2,3`, as the commands bzip2, xz and zstd pack them. */
export const PACKED = {
  bzip2: Buffer.from(
    'QlpoOTFBWSZTWRe2WqUAAAbZgAAQAAQ4AAwAHAAgADEAMCGRoaO0jiwDg6Z8XckU4UJAXtlqlA==',
    'base64',
  ),
  xz: Buffer.from(
    '/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAPc3JjLGRzdAoxLDIKMiwzCgCtDD1+IWsf/gABKBDlC2xgH7bzfQEAAAAABFla',
    'base64',
  ),
  zstd: Buffer.from('KLUv/QRYgQAAc3JjLGRzdAoxLDIKMiwzCige65g=', 'base64'),
};

/** One undirected graph in each format that has labels: Ann–Bob weighs 2.5, Bob–Zoë 1, and Cy is alone. */
export const LABELLED = {
  graphml: `<?xml version="1.0" encoding="UTF-8"?>
<!-- a <note> -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="name" attr.type="string"/>
  <key id="d1" for="node" attr.name="age" attr.type="int"/>
  <key id="d2" for="edge" attr.name="weight" attr.type="double"><default>1</default></key>
  <graph edgedefault="undirected">
    <node id="n0"><data key="d0">Ann</data><data key="d1">31</data></node>
    <node id="n1"><data key="d0"><![CDATA[Bob]]></data></node>
    <edge source="n0" target="n1"><data key="d2">2.5</data></edge>
    <edge source="n1" target="n2"/>
    <node id="n2"><data key="d0">Zo&#235;</data></node>
    <node id="n3"><data key="d0">Cy</data></node>
  </graph>
</graphml>
`,
  gexf: `<gexf version="1.3">
  <graph defaultedgetype="undirected">
    <attributes class="node"><attribute id="0" title="age" type="integer"/></attributes>
    <nodes>
      <node id="10" label="Ann"><attvalues><attvalue for="0" value="31"/></attvalues></node>
      <node id="20" label="Bob"/>
      <node id="30" label="Zoë"/>
      <node id="40" label="Cy"/>
    </nodes>
    <edges>
      <edge source="10" target="20" weight="2.5"/>
      <edge source="20" target="30"/>
    </edges>
  </graph>
</gexf>
`,
  gml: `Creator "a [program]"
# a note
graph
[
  node [ id 1 label "Ann" age 31 graphics [ x 1.5E2 ] ]
  node [ id 2 label "Bob" ]
  node [ id 3 label "Zo&euml;" ]
  node [ id 4 label "&#67;y" ]
  edge [ source 1 target 2 value 2.5 ]
  edge [ source 2 target 3 value 1 ]
]
`,
  dot: `/* a note */
graph "my friends" {
  rankdir = LR
  Ann [age=31]
  Ann -- "B" + "ob":port [weight="2.5"]; // another
  subgraph cluster { Bob -- Zoë }
  <Cy>
}
`,
  pajek: `% a note
*Network friends
*Vertices 4
1 "Ann" 0.1 0.2 ellipse age 31
2 Bob
3 "Zoë"
4 "Cy"
*Arcs
*Edges
1 2 2.5 c Blue
2 3
`,
  json: `{
  "directed": false,
  "nodes": [{"name": "Ann", "age": 31}, {"name": "Bob"}, {"name": "Zo\\u00eb"}, {"name": "Cy"}],
  "links": [
    {"source": 0, "target": 1, "value": 2.5},
    {"source": 1, "target": 2, "value": 1}
  ]
}
`,
};

export const METIS = '% a note\n5 3 011\n7 2 4 3 5\n8 1 4 3 6\n9 1 5 2 6\n1\n2\n';

export const TNTP = `<NUMBER OF NODES> 3
<NUMBER OF LINKS> 2
<END OF METADATA>

~ Init node\tTerm node\tCapacity\tLength\tFree Flow Time\t;
\t1\t2\t900.5\t6\t7\t;
\t2\t1\t800\t\t4\t5;
`;

export const KONECT_EVENTS = '% sym dynamic\n1 2 +1 10\n3 2 -1 30\n2 3 +1 20\n3 4 +1 5\n3 4 -1 6\n4 3 +1 7\n';
