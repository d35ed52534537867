import { createHash } from 'node:crypto';

// The token is in the fragment, which no server's log gets to see.
const SCRIPT = `
const form = document.querySelector('form');
form.addEventListener('submit', async (event) => {
  event.preventDefault();
  const body = JSON.stringify({ token: location.hash.slice(1), password: form.password.value });
  const headers = { 'content-type': 'application/json' };
  const answer = await fetch('complete', { method: 'POST', headers, body });
  form.hidden = answer.ok;
  document.querySelector('output').textContent =
    answer.ok ? 'The password is changed. You can log in with it now.' : (await answer.json()).detail;
});`;

const STYLE =
  'body{font:1.05rem/1.6 system-ui,sans-serif;max-width:24rem;margin:4rem auto;padding:0 1rem}' +
  'input,button{font:inherit;display:block;width:100%;box-sizing:border-box;margin:.3rem 0 1rem;padding:.5rem}' +
  ':root{color-scheme:light dark}';

const allow = (source: string): string =>
  `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

export const RESET_POLICY =
  `default-src 'none'; script-src ${allow(SCRIPT)}; style-src ${allow(STYLE)}; ` +
  "connect-src 'self'; form-action 'none'; frame-ancestors 'none'";

export const RESET_PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>A new password</title>
<style>${STYLE}</style>
<main>
<h1>A new password</h1>
<form>
<label>At least 8 characters
<input name="password" type="password" minlength="8" autocomplete="new-password" required></label>
<button>Save</button>
</form>
<output></output>
</main>
<script>${SCRIPT}</script>
</html>
`;
