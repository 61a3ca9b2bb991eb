import { html, patch, type Child } from '../dom';
import { clipped, valueText } from '../format';
import { button, card, table } from '../widgets';
import { Chart, type Frame, type Range } from './chart';
import { History, type Superstep } from './history';
import { plotsOf } from './series';
import { workerTime } from './worker-time';

/** The charts over a job's supersteps, which zoom together and point at one superstep together. */
export class Timeline {
  private history = new History();
  private zoom?: Range;
  /** Chosen with the slider; `hovered` goes before it while the pointer is on a chart. */
  private pinned?: number;
  private hovered?: number;
  private readonly charts = new Map<string, Chart>();

  private readonly caption = html('output');
  private readonly slider = html('input', { type: 'range', 'aria-label': 'Superstep to inspect' });
  private readonly grid = html('div', { class: 'charts' });
  private readonly workers = html('div');
  private readonly aggregators = html('div');
  readonly element = html(
    'div',
    { class: 'stack', hidden: true },
    html(
      'div',
      { class: 'toolbar' },
      this.caption,
      this.slider,
      button('Zoom in', () => this.zoomBy(0.25)),
      button('Zoom out', () => this.zoomBy(4)),
      button('Show all', () => this.showAll()),
      html(
        'ul',
        { class: 'legend' },
        ...['checkpoint', 'recovery'].map((mark) => html('li', { class: mark }, html('span', {}, mark))),
      ),
    ),
    this.grid,
    card('Where the time goes', this.workers),
    this.aggregators,
  );

  constructor(signal: AbortSignal) {
    this.slider.addEventListener('input', () => {
      [this.pinned, this.hovered] = [this.slider.valueAsNumber, undefined];
      this.inspect(this.frame());
    });
    this.slider.addEventListener('keydown', ({ key }) => key === 'Escape' && this.showAll());
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.draw(), { signal });
    signal.addEventListener('abort', () => this.charts.forEach((chart) => chart.destroy()));
  }

  update(history: History): void {
    this.history = history;
    this.draw();
  }

  private draw(): void {
    this.element.hidden = this.history.supersteps.length === 0;
    if (this.element.hidden) return;
    const frame = this.frame();
    const plots = plotsOf(this.history.supersteps);
    for (const [title, chart] of this.charts) {
      if (plots.some((plot) => plot.title === title)) continue;
      chart.destroy();
      this.charts.delete(title);
    }
    for (const plot of plots) {
      if (!this.charts.has(plot.title)) {
        const chart = new Chart(plot, frame, {
          onHover: (position) => this.hover(position),
          onZoom: (range) => this.setZoom(range),
        });
        this.charts.set(plot.title, chart);
        this.grid.append(chart.element);
      }
      this.charts.get(plot.title)!.draw(plot, frame);
    }
    this.inspect(frame);
  }

  private inspect(frame: Frame): void {
    const { history } = this;
    const [first, last] = frame.inspected === undefined ? frame.range : [frame.inspected, frame.inspected];
    const label = history.label(history.supersteps[last]);
    this.caption.value =
      first === last
        ? `Superstep ${label}`
        : `Supersteps ${frame.tickLabel(first)} to ${frame.tickLabel(last)}`;
    Object.assign(this.slider, {
      min: frame.range[0],
      max: frame.range[1],
      value: last,
      ariaValueText: label,
    });
    this.charts.forEach((chart) => chart.inspect(frame));
    patch(this.workers, ...workerTime(history.supersteps.slice(first, last + 1)));
    patch(this.aggregators, aggregatorCard(history.supersteps[last]));
  }

  private frame(): Frame {
    const { history } = this;
    const { supersteps } = history;
    const last = supersteps.length - 1;
    // A replay shortens the timeline for a while.
    const range: Range =
      this.zoom && this.zoom[0] < last ? [this.zoom[0], Math.min(this.zoom[1], last)] : [0, last];
    const chosen = this.hovered ?? this.pinned;
    const positionOf = (run: number, superstep: number) =>
      Math.min(history.positionOf({ run, superstep }), last);
    return {
      range,
      inspected: chosen !== undefined && chosen >= range[0] && chosen <= range[1] ? chosen : undefined,
      checkpoints: history.checkpoints.map(({ run, superstep }) => positionOf(run, superstep)),
      recoveries: history.recoveries.map(({ run, resumedFrom, failedAt }) => [
        positionOf(run, resumedFrom),
        // A failure with a lower number than its checkpoint came in a later run.
        positionOf(failedAt < resumedFrom ? run + 1 : run, failedAt),
      ]),
      tickLabel(position) {
        const key = supersteps[position];
        if (!key) return '';
        return supersteps.at(-1)!.run > 0 ? `${key.run}:${key.superstep}` : `${key.superstep}`;
      },
    };
  }

  private hover(position?: number): void {
    if (position === this.hovered) return;
    this.hovered = position;
    this.inspect(this.frame());
  }

  /** Zooms around the inspected superstep, or else the last one in view. */
  private zoomBy(factor: number): void {
    const { range, inspected = range[1] } = this.frame();
    const last = this.history.supersteps.length - 1;
    const width = Math.max(4, Math.round((range[1] - range[0]) * factor));
    const first = Math.max(0, Math.min(inspected - (width >> 1), last - width));
    this.setZoom(width < last ? [first, first + width] : undefined);
  }

  private showAll(): void {
    this.pinned = undefined;
    this.setZoom(undefined);
  }

  private setZoom(range?: Range): void {
    this.zoom = range;
    this.draw();
  }
}

function aggregatorCard({ aggregators }: Superstep): Child {
  const entries = Object.entries(aggregators);
  if (entries.length === 0) return false;
  return card(
    'Aggregators',
    table(entries, [
      { title: 'Name', kind: 'data', cell: ([name]) => name },
      { title: 'Value', kind: 'data', cell: ([, value]) => clipped(valueText(JSON.stringify(value)), 500) },
    ]),
  );
}
