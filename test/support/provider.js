// A provider of single sign-on: node provider.js PORT CALLBACK. It logs in whoever the hint names.
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

const [port, callback] = process.argv.slice(2);

/** A hint is an address, and may go on with `?` and the claims that are to differ. */
function claimsOf(hint) {
  const [local, domain] = decodeURIComponent(hint).split('@');
  const [name, changes] = local.split('?');
  const claims = {
    email: `${name}@${domain}`,
    ...Object.fromEntries(new URLSearchParams(changes)),
  };
  return { ...claims, email_verified: !('unverified' in claims), name: 'Named by the provider' };
}

const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [
    { client_id: 'coppice', client_secret: 'a secret for tests', redirect_uris: [callback] },
  ],
  claims: { email: ['email', 'email_verified'], profile: ['name'] },
  pkce: { required: () => true },
  features: { devInteractions: { enabled: false } },
  findAccount: (_, accountId) => ({ accountId, claims: () => claimsOf(accountId) }),
});

const answer = provider.callback();
createServer(async (request, response) => {
  if (!request.url.startsWith('/interaction/')) return answer(request, response);
  const { params } = await provider.interactionDetails(request, response);
  const accountId = params.login_hint;
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}).listen(Number(port), '127.0.0.1');
