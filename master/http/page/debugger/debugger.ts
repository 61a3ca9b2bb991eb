import { hasEnded } from '../../job-state';
import { html, patch, type Child } from '../dom';
import { counted } from '../format';
import { History, type TracedSuperstep } from '../job/history';
import { button, card, hint } from '../widgets';
import { Drawing } from './drawing';
import { graphOf, momentAfter, type Graph, type Moment } from './replay';
import { stepTables } from './step-tables';

const MAX_DRAWN_VERTICES = 600;
const MAX_DRAWN_EDGES = 3000;

const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };
const KEYS = { active: 'vprog ran', changed: 'value changed', scanned: 'sendMsg ran', sending: 'message' };

/** Steps forward and back through the supersteps of a traced job. */
export class Debugger {
  private history = new History();
  private supersteps: TracedSuperstep[] = [];
  private position = 0;
  /** Of the Pregel run that `position` is in. */
  private graph?: Graph & { run: number };

  private readonly caption = html('output');
  private readonly slider = html('input', { type: 'range', min: 0, 'aria-label': 'Superstep' });
  private readonly back = button('← Back', () => this.move(-1));
  private readonly forward = button('Next →', () => this.move(1));
  private readonly followed = html('select');
  private readonly drawing = new Drawing((vertex) => {
    this.followed.value = vertex;
    this.draw();
  });
  private readonly remarks = html('div', { class: 'remarks' });
  private readonly tables = html('div', { class: 'stack calls' });
  private readonly absent = html('div');
  private readonly present = html(
    'div',
    { class: 'stack' },
    html(
      'div',
      { class: 'toolbar' },
      this.caption,
      this.back,
      this.slider,
      this.forward,
      html('label', {}, 'Follow ', this.followed),
    ),
    html(
      'div',
      { class: 'debugger' },
      html(
        'section',
        { class: 'card', 'aria-label': 'Graph' },
        this.drawing.element,
        html(
          'ul',
          { class: 'legend' },
          ...Object.entries(KEYS).map(([key, text]) => html('li', { class: key }, html('span', {}, text))),
        ),
        this.remarks,
      ),
      this.tables,
    ),
  );
  readonly element = html('div', {}, this.absent, this.present);

  constructor(signal: AbortSignal) {
    this.slider.addEventListener('input', () => this.move(this.slider.valueAsNumber - this.position));
    this.followed.addEventListener('change', () => {
      this.drawing.reveal(this.followed.value);
      this.draw();
    });
    document.addEventListener('keydown', (event) => this.press(event), { signal });
  }

  update(history: History): void {
    this.history = history;
    this.graph = undefined;
    this.supersteps = history.traced();
    this.present.hidden = this.supersteps.length === 0;
    patch(this.absent, this.supersteps.length === 0 && noTrace(history));
    this.move(0);
  }

  private press(event: KeyboardEvent): void {
    const isPlain = !(event.shiftKey || event.altKey || event.ctrlKey || event.metaKey);
    if (this.element.hidden || !isPlain || !(event.key in MOVES) || event.target === this.followed) return;
    event.preventDefault();
    this.move(MOVES[event.key]);
  }

  private move(by: number): void {
    if (this.supersteps.length === 0) return;
    this.position = Math.max(0, Math.min(this.position + by, this.supersteps.length - 1));
    this.draw();
  }

  private draw(): void {
    const { history, supersteps, position } = this;
    const superstep = supersteps[position];
    const last = supersteps.length - 1;
    this.caption.value = `Superstep ${history.label(superstep)}`;
    Object.assign(this.slider, { max: last, value: position, ariaValueText: history.label(superstep) });
    // `disabled` would take the focus away from someone who steps to the end.
    this.back.ariaDisabled = `${position === 0}`;
    this.forward.ariaDisabled = `${position === last}`;

    const { run } = superstep;
    const inRun = (each: TracedSuperstep) => each.run === run;
    if (this.graph?.run !== run) this.setGraph({ run, ...graphOf(supersteps.filter(inRun)) });
    const graph = this.graph!;
    const moment = momentAfter(supersteps.slice(0, position + 1).filter(inRun));
    if (isDrawable(graph)) this.drawing.show(moment, this.followed.value);
    patch(this.tables, ...stepTables(moment, this.followed.value));
    patch(this.remarks, ...remarks(graph, moment, superstep.activeMessages));
  }

  private setGraph(graph: Graph & { run: number }): void {
    this.graph = graph;
    this.drawing.element.hidden = !isDrawable(graph);
    if (isDrawable(graph)) this.drawing.setGraph(graph);
    const option = (id: string, text = id) => html('option', { value: id, 'data-key': id }, text);
    patch(this.followed, option('', 'all vertices'), ...graph.vertices.map((id) => option(id)));
  }
}

function isDrawable({ vertices, edges }: Graph): boolean {
  return vertices.length > 0 && vertices.length <= MAX_DRAWN_VERTICES && edges.length <= MAX_DRAWN_EDGES;
}

function remarks(graph: Graph, { dropped, vprogs, sendings }: Moment, activeMessages?: number): Child[] {
  const size = `${counted(graph.vertices.length, 'vertex', 'vertices')} and ${counted(graph.edges.length, 'edge')}`;
  const warning = (...text: Child[]) => html('p', { class: 'warning' }, ...text);
  const remedy = () => ['Trace fewer vertices with ', html('code', {}, '--trace-vertex'), '.'];
  const isTooLarge = graph.vertices.length > 0 && !isDrawable(graph);
  return [
    activeMessages === undefined
      ? warning('The job stopped during this superstep.')
      : hint(`${counted(activeMessages, 'vertex has', 'vertices have')} a message waiting.`),
    !isTooLarge && hint('Step with ← and →. Under each vertex is its value after vprog.'),
    vprogs.length + sendings.length === 0 && hint('Nothing was traced in this superstep.'),
    isTooLarge && warning(`${size} are too many to draw. `, ...remedy()),
    dropped > 0 &&
      warning(
        `The trace left out ${counted(dropped, 'step')} up to here, so values may be stale. `,
        ...remedy(),
      ),
  ];
}

function noTrace({ job, supersteps }: History): HTMLElement {
  const mayCome = supersteps.length === 0 && job && !hasEnded(job);
  return card(
    mayCome ? 'No superstep has ended yet' : 'This job has no trace',
    hint(
      'Run a job with ',
      html('code', {}, '--trace'),
      ', or on a large graph with ',
      html('code', {}, '--trace-vertex ID'),
      ', to step through its supersteps here.',
    ),
  );
}
