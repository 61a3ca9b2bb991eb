import { select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import { html, patch, svg } from '../dom';
import { clipped, valueText } from '../format';
import { button } from '../widgets';
import { edgeShape, type EdgeShape } from './edge-shape';
import { layOut, RADIUS, type Point } from './layout';
import { edgeKey, type Edge, type Graph, type Moment, type Step } from './replay';
import { labelLines } from './value-text';

const MARGIN = 70;
const LINE_HEIGHT = 14;
/** Labels of several lines need this much longer edges. */
const RECORD_SPREAD = 1.6;
/** The least width and height in view, which keeps a tiny graph from being drawn huge. */
const LEAST_VIEW = { width: 620, height: 400 };
/** With more than this in view, labels are too small to read and only the colours are drawn. */
const FAR_WIDTH = 1700;
const PAN_KEYS: Record<string, number[]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** The graph at one superstep. */
export class Drawing {
  private graph: Graph = { vertices: [], edges: [], hasRecords: false };
  private points = new Map<string, Point>();
  private shapes = new Map<string, EdgeShape>();
  private scale = 1;
  private viewWidth = LEAST_VIEW.width;

  private readonly layers = { edges: svg('g'), vertices: svg('g'), messages: svg('g') };
  private readonly scene = svg('g', {}, ...Object.values(this.layers));
  private readonly canvas = svg(
    'svg',
    {
      class: 'graph',
      tabindex: 0,
      role: 'img',
      'aria-label': 'The graph. Shift and the arrow keys move it.',
    },
    svg('defs', {}, ...['idle', 'scanned', 'sending'].map(arrowhead)),
    this.scene,
  );
  private readonly view = select(this.canvas);
  private readonly zoom = zoom<SVGSVGElement, unknown>()
    .scaleExtent([0.5, 100])
    // The plain wheel goes on scrolling the page.
    .filter((event: MouseEvent) => (event.type === 'wheel' ? event.ctrlKey : event.button !== 2))
    .on('zoom', ({ transform }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      this.scene.setAttribute('transform', transform.toString());
      this.scale = transform.k;
      this.canvas.classList.toggle('far', this.viewWidth / this.scale > FAR_WIDTH);
    });
  readonly element = html(
    'div',
    { class: 'drawing' },
    this.canvas,
    html(
      'div',
      { class: 'zoom' },
      button('+', () => this.zoom.scaleBy(this.view, 1.6), 'Zoom in'),
      button('−', () => this.zoom.scaleBy(this.view, 1 / 1.6), 'Zoom out'),
      button('Fit', () => this.zoom.transform(this.view, zoomIdentity)),
    ),
  );

  constructor(onPick: (vertex: string) => void) {
    this.view.call(this.zoom);
    this.canvas.addEventListener('click', ({ target }) => {
      onPick((target as Element).closest('.vertex')?.getAttribute('data-key') ?? '');
    });
    this.canvas.addEventListener('keydown', (event) => {
      const [x, y] = PAN_KEYS[event.key] ?? [];
      if (!event.shiftKey || x === undefined) return;
      event.preventDefault();
      const step = this.viewWidth / 10 / this.scale;
      this.zoom.translateBy(this.view, x * step, y * step);
    });
  }

  setGraph(graph: Graph): void {
    const outline = ({ vertices, edges }: Graph) => JSON.stringify([vertices, edges.map(edgeKey)]);
    const isSame = outline(graph) === outline(this.graph);
    this.graph = graph;
    if (isSame) return;
    const spread = graph.hasRecords ? RECORD_SPREAD : 1;
    this.points = new Map([...layOut(graph)].map(([id, { x, y }]) => [id, { x: x * spread, y: y * spread }]));
    const keys = new Set(graph.edges.map(edgeKey));
    const shapeOf = ({ src, dst }: Edge) =>
      edgeShape(this.points.get(src)!, this.points.get(dst)!, keys.has(edgeKey({ src: dst, dst: src })));
    this.shapes = new Map(graph.edges.map((edge) => [edgeKey(edge), shapeOf(edge)]));
    this.fit();
  }

  /** Brings a vertex to the middle, at a size that can be read. */
  reveal(vertex: string): void {
    const point = this.points.get(vertex);
    const scale = this.viewWidth / (LEAST_VIEW.width * 1.5);
    if (!point || scale <= 1) return;
    this.zoom.scaleTo(this.view, scale);
    this.zoom.translateTo(this.view, point.x, point.y);
  }

  show(moment: Moment, followed: string): void {
    const states = new Map<string, string>();
    const sends = moment.sendings.flatMap(({ sent }) => sent);
    for (const sending of moment.sendings) states.set(edgeKey(sending), 'scanned');
    for (const send of sends) states.set(edgeKey(send), 'sending');
    const vprogs = new Map(moment.vprogs.map((step) => [step.vertex, step]));
    // Where every edge has the same attr, as in a file without weights, it says nothing.
    const showsAttrs = new Set(this.graph.edges.flatMap(({ attrs }) => attrs)).size > 1;

    const edge = (each: Edge) => this.edge(each, states.get(edgeKey(each)) ?? 'idle', showsAttrs);
    const vertex = (id: string) => this.vertex(id, moment.values.get(id), vprogs.get(id), id === followed);
    patch(this.layers.edges, ...this.graph.edges.map(edge));
    patch(this.layers.vertices, ...this.graph.vertices.map(vertex));
    patch(this.layers.messages, ...this.messages(sends, showsAttrs));
  }

  private edge(edge: Edge, state: string, showsAttrs: boolean): SVGElement {
    const shape = this.shapes.get(edgeKey(edge))!;
    return svg(
      'g',
      { class: `edge ${state}` },
      svg('path', { d: shape.path, 'marker-end': `url(#${state})` }),
      showsAttrs && label(labelLines(edge.attrs), shape.at(0.5)),
    );
  }

  private vertex(id: string, value: string | undefined, vprog: Step | undefined, isFollowed: boolean) {
    const { x, y } = this.points.get(id)!;
    const state = vprog ? (vprog.before === vprog.after ? 'active' : 'active changed') : '';
    const isShort = id.length <= 4;
    return svg(
      'g',
      {
        class: `vertex ${state} ${isFollowed ? 'followed' : ''}`,
        transform: `translate(${x} ${y})`,
        'data-key': id,
      },
      svg('title', {}, value === undefined ? id : `${id}: ${valueText(value)}`),
      svg('circle', { r: RADIUS }),
      svg('text', { class: isShort ? 'id inside' : 'id', y: isShort ? 0 : -RADIUS - 10 }, clipped(id, 18)),
      label(value === undefined ? [] : labelLines([value]), {
        class: value?.startsWith('{') ? 'value members' : 'value',
        y: RADIUS + 12,
      }),
    );
  }

  /** One label for each end of an edge that gets messages: nearer that end, if the middle is taken. */
  private messages(sends: Step[], showsAttrs: boolean): SVGElement[] {
    const groups = new Map<string, Step[]>();
    for (const send of sends) {
      const key = `${edgeKey(send)}${send.vertex === send.dst}`;
      groups.set(key, [...(groups.get(key) ?? []), send]);
    }
    return [...groups.values()].map((group) => {
      const [send] = group;
      const { vertex, dst } = send;
      // Near a vertex, a record would cover the vertex's own.
      const isShared =
        (showsAttrs && !this.graph.hasRecords) || groups.has(`${edgeKey(send)}${vertex !== dst}`);
      const { x, y } = this.shapes.get(edgeKey(send))!.at(!isShared ? 0.5 : vertex === dst ? 0.74 : 0.24);
      const messages = group.map(({ message }) => message);
      const lines = labelLines(messages);
      const width = Math.max(22, ...lines.map(({ length }) => length * 7.3 + 12));
      const height = 6 + lines.length * LINE_HEIGHT;
      return svg(
        'g',
        { class: 'message', transform: `translate(${x} ${y})` },
        svg('title', {}, `${messages.map(valueText).join(', ')} to ${vertex}`),
        svg('rect', { x: -width / 2, y: -height / 2, width, height, rx: 10 }),
        label(lines, { y: 10 - height / 2 }),
      );
    });
  }

  private fit(): void {
    const span = (axis: keyof Point, least: number) => {
      const values = [...this.points.values()].map((point) => point[axis]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const size = Math.max(least, high - low + 2 * MARGIN);
      return [(low + high - size) / 2, size];
    };
    const [[x, width], [y, height]] = [span('x', LEAST_VIEW.width), span('y', LEAST_VIEW.height)];
    this.viewWidth = Math.max(width, (height * LEAST_VIEW.width) / LEAST_VIEW.height);
    this.canvas.setAttribute('viewBox', `${x} ${y} ${width} ${height}`);
    this.zoom.transform(this.view, zoomIdentity);
  }
}

function arrowhead(state: string): SVGElement {
  const size = { markerWidth: 10, markerHeight: 10, markerUnits: 'userSpaceOnUse' };
  return svg(
    'marker',
    { id: state, class: state, ...size, refX: 8, refY: 5, orient: 'auto' },
    svg('path', { d: 'M0 0.5L10 5L0 9.5z' }),
  );
}

/** The first line is at `y`. */
function label(lines: string[], attributes: { class?: string; x?: number; y: number }): SVGElement {
  const { x = 0, y } = attributes;
  return svg(
    'text',
    attributes,
    ...lines.map((line, i) => svg('tspan', { x, y: y + i * LINE_HEIGHT }, line)),
  );
}
