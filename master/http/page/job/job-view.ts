import { hasEnded, stateName } from '../../job-state';
import type { Api } from '../api';
import { Debugger } from '../debugger/debugger';
import { html, patch } from '../dom';
import { card, hint, jobLink } from '../widgets';
import { History } from './history';
import { planCard, requestCard } from './plan';
import { checkpointsAndRecoveries, notes } from './records';
import { resultsCard } from './results';
import { heading, summary } from './summary';
import { Timeline } from './timeline';

const DRAW_EVERY_MS = 200;

/** One job, live. Events only change the history; the page is drawn from it a few times a second. */
export class JobView {
  private history = new History();
  private isStale = false;
  private hasResults = false;

  private readonly heading = html('div');
  private readonly tabs = html('nav', { class: 'tabs', 'aria-label': 'Views of this job' });
  private readonly summary = html('div', { class: 'stack' });
  private readonly plan = html('div');
  private readonly records = html('div');
  private readonly notes = html('div');
  private readonly outcome = html('div', { class: 'columns' }, this.records);
  private readonly timeline: Timeline;
  private readonly overview: HTMLElement;
  private readonly debugger: Debugger;
  readonly element = html('div', { class: 'stack' });

  constructor(
    private readonly api: Api,
    readonly id: string,
    private tab: string | null,
  ) {
    this.timeline = new Timeline(api.signal);
    this.debugger = new Debugger(api.signal);
    this.overview = html(
      'div',
      { class: 'stack' },
      this.summary,
      html('div', { class: 'columns' }, requestCard(api, id), this.plan),
      this.timeline.element,
      this.outcome,
      this.notes,
    );
    this.element.append(html('div', { class: 'job-head' }, this.heading, this.tabs));
    this.element.append(this.overview, this.debugger.element);
    this.debugger.element.hidden = this.overview.hidden = true;

    const timer = setInterval(() => this.tick(), DRAW_EVERY_MS);
    api.signal.addEventListener('abort', () => clearInterval(timer));
    api
      .watch(id, (events, isFirst) => {
        if (isFirst) this.history = new History();
        for (const event of events) this.history.apply(event);
        this.isStale = true;
        if (this.heading.childElementCount === 0) this.draw();
        return this.history.job !== undefined && hasEnded(this.history.job);
      })
      .catch((error: Error) => {
        const back = html('a', { href: '#' }, 'See all jobs');
        this.element.replaceChildren(card('Job not found', hint(error.message), hint(back)));
      });
  }

  showTab(tab: string | null): void {
    this.tab = tab;
    this.draw();
  }

  private tick(): void {
    const { job } = this.history;
    if (document.hidden || !job) return;
    if (this.isStale) this.draw();
    // The elapsed time moves even while no event comes.
    else if (!hasEnded(job)) patch(this.summary, ...summary(job, this.history));
  }

  private draw(): void {
    const { history } = this;
    const { job } = history;
    if (!job) return;
    this.isStale = false;
    document.title = `${job.name} · ${stateName(job)} · Superstep`;
    patch(this.heading, ...heading(job));

    const isDebugging = this.tab === 'debugger';
    const links = [jobLink(job.id, 'Overview'), jobLink(job.id, 'Debugger', 'debugger')];
    links[Number(isDebugging)].setAttribute('aria-current', 'page');
    patch(this.tabs, ...links);
    this.overview.hidden = isDebugging;
    this.debugger.element.hidden = !isDebugging;
    if (isDebugging) return this.debugger.update(history);

    patch(this.summary, ...summary(job, history));
    patch(this.plan, planCard(job, history));
    this.timeline.update(history);
    patch(this.records, checkpointsAndRecoveries(history));
    patch(this.notes, notes(history));
    if (stateName(job) === 'succeeded' && !this.hasResults) {
      this.hasResults = true;
      this.outcome.prepend(resultsCard(this.api, job));
    }
  }
}
