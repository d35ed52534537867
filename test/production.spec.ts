import { readFileSync, rmSync } from 'node:fs';
import { parse } from 'yaml';
import { type LocalStack, freePort, startStack } from '#local-stack';
import { logIn } from './support/accounts.js';
import { Api, type Json, type Site, eventually, http, succeeded } from './support/api.js';
import { PASSWORD, coppice, scratchFolder } from './support/platform.js';
import { startReceiver } from './support/receiver.js';
import { Servers } from './support/servers.js';
import { type Service, serve } from './support/service.js';

const SECRET = 'aSecretOfTheServers';
const RUNNING = ['gateway', 'content', 'tree', 'security', 'cache'];

describe('the services of docker-compose.yml, on Redis Sentinel and a Kafka with TLS and SASL', () => {
  const [folder, servers] = [scratchFolder(), new Servers()];
  const services: Record<string, Service> = {};
  const metricsPorts: Record<string, number> = {};
  let stack: LocalStack;
  let sentinel: Awaited<ReturnType<Servers['redisSentinel']>>;
  let [collector, proxy, otherProxy]: Awaited<ReturnType<typeof startReceiver>>[] = [];
  let settingsOf: (name: string) => NodeJS.ProcessEnv;
  let api: Api;
  let site: Site;

  beforeAll(async () => {
    const kafka = await servers.securedKafka(SECRET);
    sentinel = await servers.redisSentinel(SECRET);
    stack = await startStack({ dataDir: folder, servers: ['mongodb'], env: {} });
    [collector, proxy, otherProxy] = await Promise.all([
      startReceiver(),
      startReceiver(),
      startReceiver(),
    ]);

    const ports: Record<string, number> = {};
    for (const name of RUNNING)
      [ports[name], metricsPorts[name]] = [await freePort(), await freePort()];
    const given: Json = {
      COPPICE_ADMIN_PASSWORD: PASSWORD,
      OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
    };
    const text = readFileSync('docker-compose.yml', 'utf8').replace(
      /\$\{(\w+):[-?](.*?)\}/g,
      (_, name, fallback) => given[name] ?? fallback,
    );
    const compose = parse(text, { merge: true }).services;
    // Each service gets the variables that the file gives it. Only the addresses are others.
    settingsOf = (name) => {
      const here: Json = {
        ...stack.env,
        REDIS_URL: sentinel.url,
        COPPICE_METRICS_PORT: metricsPorts[name],
        COPPICE_VARNISH_URL: `${proxy.url},${otherProxy.url}`,
      };
      const onLoopback = (value: string | null) =>
        value?.replace(/^http:\/\/(\w+):3000$/, (_, host) =>
          ports[host] ? `http://127.0.0.1:${ports[host]}` : '',
        );
      const { environment } = compose[name];
      return {
        ...Object.fromEntries(
          Object.keys(environment).map((key) => [key, here[key] ?? onLoopback(environment[key])]),
        ),
        ...(environment.KAFKA_BROKERS && kafka),
        OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
        OTEL_BSP_SCHEDULE_DELAY: '100',
        COPPICE_LOG_LEVEL: 'debug',
      };
    };
    await Promise.all(
      RUNNING.map(
        async (name) => (services[name] = await serve(name, settingsOf(name), folder, ports[name])),
      ),
    );
    for (const { url } of Object.values(services))
      await eventually(async () => succeeded(await http(`${url}/health/ready`)), 90_000);

    const { url } = services.gateway;
    api = new Api(
      url,
      (await eventually(async () => succeeded(await logIn(new Api(url, ''), 'admin', PASSWORD))))
        .token,
    );
    site = await api.site();
    await eventually(async () => succeeded(await site.read()));
  }, 300_000);

  afterAll(async () => {
    await Promise.all(Object.values(services).map((service) => service.stop()));
    await Promise.all([servers.stop(), stack?.stop()]);
    for (const receiver of [collector, proxy, otherProxy]) receiver?.stop();
    rmSync(folder, { recursive: true, force: true });
  });

  async function figure(service: string, name: string) {
    const { text } = await http(`http://127.0.0.1:${metricsPorts[service]}/metrics`);
    return Number(
      text
        .split('\n')
        .find((line) => line.startsWith(`coppice_${name} `))
        ?.split(' ')
        .at(-1),
    );
  }

  it('shows one trace from the write to the purge, and purges each proxy', async () => {
    const traceId = 'ab'.repeat(16);
    const headers = { traceparent: `00-${traceId}-${'cd'.repeat(8)}-01` };
    const { id } = succeeded(
      await site.admin('POST', '/nodes?action=publish', { title: 'Traced' }, headers),
    );
    await eventually(() => {
      const spans = collector.requests
        .flatMap(({ body }) => body.resourceSpans)
        .flatMap(({ resource, scopeSpans }: Json) => {
          const service = resource.attributes.find(({ key }: Json) => key === 'service.name').value
            .stringValue;
          const own = scopeSpans
            .flatMap(({ spans }: Json) => spans)
            .filter((span: Json) => span.traceId === traceId);
          return own.map(({ name }: Json) => `${service}: ${name}`);
        });
      expect(spans).toEqual(
        expect.arrayContaining([
          'coppice-content: POST /admin/api/trees/:tree/nodes',
          'coppice-content: outbox relay to coppice.content',
          'coppice-tree: tree consumer of coppice.content',
          'coppice-cache: cache consumer of coppice.tree',
          'coppice-cache: purge',
        ]),
      );
      for (const { requests } of [proxy, otherProxy])
        expect(requests.map(({ headers }) => headers.xkey).join()).toContain(id.slice(-10));
    });
  });

  it('has its figures on ports of their own, and in coppice status', async () => {
    proxy.answer = () => [500];
    await site.page('Counted');
    await site.read();
    await eventually(async () => {
      await api.get(site.pagePath('/counted'));
      expect(await figure('gateway', 'delivery_answers_total{cache="hit"}')).toBeGreaterThan(0);
      expect(await figure('cache', 'purges_total{outcome="failed"}')).toBeGreaterThan(0);
      expect(await figure('tree', 'publish_to_readable_seconds_count')).toBeGreaterThan(0);
      expect(await figure('tree', 'dead_letters{topic="coppice.dead-letters"}')).toBe(0);
      expect(await figure('tree', 'consumer_lag_events{consumer="tree/coppice.content"}')).toBe(0);
      expect(await figure('content', 'outbox_age_seconds{outbox="coppice_content"}')).toBe(0);
    });
    proxy.answer = () => [200];
    expect((await api.get('/metrics')).status).toBe(404);

    const { stdout } = await coppice(folder, ['status', '--url', api.url, '--token', api.token]);
    for (const line of [
      /tree +ready/,
      /Outbox age +0 s/,
      /Failed purges +[1-9]/,
      /Hit rate.* \d+%/,
      /3 nodes, up to date/,
    ])
      expect(stdout).toMatch(line);
  });

  it('goes on with the replica when the master of Redis is killed', async () => {
    const before = await site.urls();
    sentinel.killMaster();
    const traceparent = `00-${'ef'.repeat(16)}-${'cd'.repeat(8)}-01`;
    expect((await api.get(site.pagePath('/'), { traceparent })).status).toBe(503);
    const key = { 'idempotency-key': 'after-the-failover' };
    await eventually(
      async () =>
        succeeded(await site.admin('POST', '/nodes?action=publish', { title: 'After' }, key)),
      90_000,
    );
    await eventually(async () => expect(await site.urls()).toEqual([...before, '/after']));
    await eventually(() => expect(proxy.requests.at(-1)!.status).toBe(200));
    expect(await coppice(folder, ['verify', '--url', api.url, '--token', api.token])).toMatchObject(
      { code: 0 },
    );
  });

  it('shows what waits while the projector is away, and says why one cannot log in to Kafka', async () => {
    expect(await services.tree.stop()).toBe(0);
    await site.page('Waiting');
    expect(await figure('content', 'unreadable_events{topic="coppice.content"}')).toBeGreaterThan(
      0,
    );

    services.refused = await serve(
      'tree',
      { ...settingsOf('tree'), KAFKA_SASL_PASSWORD: `wrong-${SECRET}` },
      folder,
    );
    await eventually(() =>
      expect(services.refused.output).toMatch(/"level":40.*SASL.*authentication failed/),
    );
    expect((await http(`${services.refused.url}/health/ready`)).status).toBe(503);
    expect(await coppice(folder, ['status', '--url', api.url, '--token', api.token])).toMatchObject(
      {
        code: 1,
        stdout: expect.stringMatching(/tree +unreachable[^]*1 behind/),
      },
    );
  });

  it('logs JSON with trace ids and without secrets', () => {
    const lines = Object.values(services).flatMap(({ output }) => output.trim().split('\n'));
    const logged = lines
      .filter((line) => !/listens on|^Admin login/.test(line))
      .map((line) => JSON.parse(line));
    expect(logged).toContainEqual(
      expect.objectContaining({
        msg: expect.stringContaining('A request met an outage'),
        trace_id: 'ef'.repeat(16),
        span_id: expect.stringMatching(/^[0-9a-f]{16}$/),
      }),
    );
    expect(logged.filter(({ level }) => level >= 50)).toEqual([]);
    for (const secret of [SECRET, PASSWORD, api.token]) expect(lines.join()).not.toContain(secret);
  });
});
