import { resolve } from 'node:path';
import { generate } from 'json-schema-faker';
import { Dice } from './chaos/dice.js';
import { newRole, newUser, protect } from './support/accounts.js';
import { type Json, http, succeeded } from './support/api.js';
import { picture, upload } from './support/own-trees.js';
import { RunningPlatform } from './support/platform.js';
import { startReceiver } from './support/receiver.js';

const ROUNDS = Number(process.env.GENERATED_ROUNDS ?? 2);

const ODD_TEXTS = [
  '',
  ' ',
  '\0',
  '__proto__',
  'constructor',
  '$gt',
  'a.b',
  '../..',
  '%',
  '(',
  '💥',
  'x'.repeat(3000),
  '-1',
  '1e400',
  '0000-00-00',
  '+275760-09-13T00:00:00Z',
];
const ODD_VALUES = [
  ...ODD_TEXTS,
  '\ud800',
  null,
  true,
  -1,
  0.5,
  2 ** 53,
  [],
  [null],
  {},
  { $ne: null },
  { '': { 'a.b': 1 } },
];

describe('requests that are generated from the OpenAPI document', () => {
  let platform: RunningPlatform;
  let receiver: Awaited<ReturnType<typeof startReceiver>>;

  beforeAll(async () => {
    receiver = await startReceiver();
    platform = await RunningPlatform.start('embedded', {
      args: ['--project', resolve('test/project')],
      env: { SIGN_ON_PORT: new URL(receiver.url).port },
    });
  });
  afterAll(async () => {
    await platform.remove();
    receiver.stop();
  });

  /** Real names and ids by parameter or by resource, so that requests get past their first lookup. */
  async function realValues(): Promise<Json> {
    const { api } = platform;
    const site = await api.site();
    const [parent, other] = [await site.page('Parent'), await site.page('Other')];
    const node = await site.page('Node', parent);
    await site.read();
    const created = async (path: string, body: Json) =>
      succeeded(await api.admin('POST', path, body)).id;
    return {
      tree: site.key,
      site: site.key,
      locale: 'en',
      _locale: 'en',
      path: '/parent',
      type: 'page',
      force: 'true',
      version: '1',
      parentId: other.id,
      nodeId: node.id,
      trees: node.id,
      realms: (await protect(site, other)).id,
      users: (await newUser(api)).id,
      roles: (await newRole(api)).id,
      media: (await upload(api, await picture().png().toBuffer(), 'name=red.png')).id,
      webhooks: await created('/webhooks', { url: receiver.url, enabled: false }),
      tokens: await created('/tokens', { name: 'Token' }),
      trash: (await site.delete(await site.page('Binned'))).split('/').at(-1),
    };
  }

  it('cause no 500', async () => {
    const { paths, components } = succeeded(await platform.api.get('/openapi.json'));
    const operations = Object.entries<Json>(paths)
      .flatMap(([path, byMethod]) =>
        Object.entries<Json>(byMethod).map(([verb, operation]) => ({
          path,
          method: verb.toUpperCase(),
          ...operation,
        })),
      )
      // What deletes comes last, and the longest path first, so that the rest has something to work on.
      .sort(
        (a, b) =>
          Number(a.method === 'DELETE') - Number(b.method === 'DELETE') ||
          b.path.length - a.path.length,
      );
    const [failures, statuses]: [string[], number[]] = [[], []];

    for (let round = 0; round < ROUNDS; round++) {
      const [dice, real] = [new Dice(`round ${round}`), await realValues()];
      const { token } = succeeded(
        await platform.api.admin('POST', '/tokens', { name: 'Generated' }),
      );
      const fitting = (schema: Json): Promise<Json> =>
        generate(
          { ...schema, components },
          { seed: dice.below(2 ** 31), maxDepth: 4, optionalsProbability: 0.3 },
        );
      /** Some members get a real value, and in every other round some an odd one. */
      const varied = (value: Json, name = ''): Json => {
        if (round % 2 && dice.below(8) === 0) return dice.pick(ODD_VALUES);
        if (name in real && dice.below(6) > 0) return real[name];
        if (Array.isArray(value)) return value.map((each) => varied(each));
        if (typeof value !== 'object' || !value) return value;
        return Object.fromEntries(
          Object.entries(value).map(([key, each]) => [key, varied(each, key)]),
        );
      };

      for (const { path, method, parameters = [], requestBody } of operations) {
        const query = new URLSearchParams();
        let filled = path;
        for (const { name, in: place, required, schema } of parameters) {
          // A made-up revision would be waited for.
          if (
            place === 'header' ||
            name === 'minRevision' ||
            !(required || name in real || dice.below(3) === 0)
          )
            continue;
          const made = varied(
            await fitting(schema ?? { type: 'string' }),
            name === 'id' ? /api\/(\w+)/.exec(path)?.[1] : name,
          );
          const text = (typeof made === 'string' ? made : JSON.stringify(made)).toWellFormed();
          if (place === 'path')
            filled = filled.replace(`{${name}}`, () => encodeURIComponent(text));
          else query.set(name, text);
        }
        const schema = requestBody?.content['application/json']?.schema;
        let body = schema ? varied(await fitting(schema)) : requestBody && dice.pick(ODD_VALUES);
        // The platform must call nothing but this test's own server.
        if (body && /webhooks|cache-targets/.test(path)) body = { ...body, url: receiver.url };

        const { status } = await http(`${platform.api.url}${filled}?${query}`, {
          method,
          headers: {
            authorization: `Bearer ${path.endsWith('/logout') ? 'none' : token}`,
            'content-type': 'application/json',
          },
          body: JSON.stringify(body),
        });
        statuses.push(status);
        if (status === 500)
          failures.push(
            `${method} ${filled}?${query} ${JSON.stringify(body)}`.replace(/x{99,}/g, 'x…'),
          );
      }
    }

    const errors = platform.output.split('\n').filter((line) => line.includes('"level":50'));
    expect({ failures, errors }).toEqual({ failures: [], errors: [] });
    expect(statuses.filter((status) => status < 300).length).toBeGreaterThan(statuses.length / 4);
  }, 900_000);
});
