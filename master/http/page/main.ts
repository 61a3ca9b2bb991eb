import 'uplot/dist/uPlot.min.css';
import './styles/theme.css';
import './styles/base.css';
import './styles/job.css';
import './styles/debugger.css';
import { Api } from './api';
import { clusterView } from './cluster-view';
import { JobView } from './job/job-view';
import { signInView } from './sign-in';

const TOKEN_KEY = 'superstep-token';

const main = document.querySelector('main')!;
const connection = document.getElementById('connection')!;
const signOutButton = document.getElementById('sign-out')!;

let leaving = new AbortController();
let jobView: JobView | undefined;

/** The route is in the fragment. A token found there moves to the tab's storage, out of sight and history. */
function readRoute(): URLSearchParams {
  const route = new URLSearchParams(location.hash.slice(1));
  const token = route.get('token');
  if (token !== null) {
    sessionStorage.setItem(TOKEN_KEY, token);
    route.delete('token');
    history.replaceState(null, '', route.size > 0 ? `#${route}` : location.pathname);
    jobView = undefined;
  }
  return route;
}

function show(wasRefused = false): void {
  const route = readRoute();
  const [job, tab] = [route.get('job'), route.get('tab')];
  const token = sessionStorage.getItem(TOKEN_KEY);
  if (token !== null && jobView?.id === job) return jobView.showTab(tab);

  leaving.abort();
  leaving = new AbortController();
  jobView = undefined;
  connection.textContent = '';
  signOutButton.hidden = token === null;
  document.title = 'Superstep';

  if (token === null) {
    main.replaceChildren(signInView(wasRefused, signIn));
  } else {
    const api = new Api(token, leaving.signal, {
      onRefused: () => signOut(true),
      onTrouble: (text) => (connection.textContent = text),
    });
    if (job) jobView = new JobView(api, job, tab);
    main.replaceChildren(jobView?.element ?? clusterView(api));
  }
  (main.querySelector<HTMLElement>('#token') ?? main).focus({ preventScroll: true });
  scrollTo(0, 0);
}

function signIn(token: string): void {
  sessionStorage.setItem(TOKEN_KEY, token);
  show();
}

function signOut(wasRefused: boolean): void {
  sessionStorage.removeItem(TOKEN_KEY);
  show(wasRefused);
}

signOutButton.addEventListener('click', () => signOut(false));
addEventListener('hashchange', () => show());
show();
