import { html } from './dom';
import { hint } from './widgets';

export function signInView(wasRefused: boolean, signIn: (token: string) => void): HTMLElement {
  const input = html('input', { id: 'token', type: 'password', required: true, autocomplete: 'off' });
  const form = html(
    'form',
    { class: 'card sign-in' },
    html('h1', {}, 'Sign in'),
    hint("Enter the cluster's ", html('code', {}, 'SUPERSTEP_TOKEN'), '. It is kept until this tab closes.'),
    html('label', { for: 'token' }, 'Token'),
    input,
    wasRefused && html('p', { class: 'refused', role: 'alert' }, 'The master refused that token.'),
    html('button', { class: 'primary' }, 'Sign in'),
  );
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    signIn(input.value.trim());
  });
  return form;
}
