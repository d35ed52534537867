import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { type Json, type Site, eventually, succeeded, wideCsv } from './support/api.js';
import { RunningPlatform } from './support/platform.js';
import { startReceiver } from './support/receiver.js';

describe('a platform with its own settings', () => {
  let receiver: Awaited<ReturnType<typeof startReceiver>>;
  let platform: RunningPlatform;
  let site: Site;

  beforeAll(async () => {
    receiver = await startReceiver();
    const env = {
      COPPICE_MAX_DEPTH: '3',
      COPPICE_MAX_CHILDREN: '4',
      COPPICE_MAX_RESPONSE_NODES: '10',
      COPPICE_MAX_IMPORT_BYTES: '1000',
      COPPICE_MAX_IMPORT_ROWS: '20',
      COPPICE_MAX_REQUESTS: '20',
      COPPICE_MAX_BUFFERED_BYTES: '100000',
      COPPICE_DEFAULT_SITE: 'chosen',
      COPPICE_VARNISH_URL: receiver.url,
      COPPICE_PURGE_AGAIN_SECONDS: '1',
    };
    platform = await RunningPlatform.start('embedded', { env });
  });
  afterAll(async () => {
    await platform.remove();
    receiver.stop();
  });
  beforeEach(async () => {
    site = await platform.api.site();
  });

  const refusal = ({ status, body }: Json) => [status, /\((\w+)\)/.exec(body.detail)?.[1]];

  it('limits the depth, of new nodes and of moved branches', async () => {
    await site.import('id,parent\na,\nb,a\nc,b\nx,\n');
    expect(refusal(await site.admin('POST', '/nodes', { title: 'd', parentId: 'c' }))).toEqual([
      422,
      'COPPICE_MAX_DEPTH',
    ]);
    expect(refusal(await site.try({ id: 'a' }, 'move', { parentId: 'x' }))).toEqual([
      422,
      'COPPICE_MAX_DEPTH',
    ]);

    await site.delete({ id: 'c' });
    await site.do({ id: 'a' }, 'move', { parentId: 'x' });
    expect(refusal(await site.try({ id: 'c' }, 'undelete'))).toEqual([422, 'COPPICE_MAX_DEPTH']);
  });

  it('limits the children, the nodes in an answer and the size of a file', async () => {
    await site.import(wideCsv(12, 4));
    expect(refusal(await site.admin('POST', '/nodes', { title: 'Fifth' }))).toEqual([
      422,
      'COPPICE_MAX_CHILDREN',
    ]);
    expect(refusal(await site.read())).toEqual([422, 'COPPICE_MAX_RESPONSE_NODES']);
    expect((await site.read('?depth=1')).body.children).toHaveLength(4);
    expect(refusal(await site.admin('POST', '/imports', wideCsv(100_000)))).toEqual([
      413,
      'COPPICE_MAX_IMPORT_BYTES',
    ]);

    await site.delete({ id: 'n0' });
    await site.page('Fifth');
    expect(await site.urls()).toHaveLength(9);
  });

  it('limits the rows of a file', async () => {
    const job = await site.import(wideCsv(30, 3));
    expect([job.state, JSON.stringify(job)]).toEqual([
      'failed',
      expect.stringContaining('COPPICE_MAX_IMPORT_ROWS'),
    ]);
  });

  it('refuses requests and bodies that it has no room for, and takes them again afterwards', async () => {
    await site.read();
    const next = site.revision.replace(/\d+$/, (revision) => String(Number(revision) + 1));
    const impatience = new AbortController();
    const waiting = Array.from({ length: 60 }, () =>
      fetch(`${platform.api.url}/api/trees/${site.key}?minRevision=${next}`, {
        signal: impatience.signal,
      }),
    );
    expect((await Promise.race(waiting)).status).toBe(503);
    // Their work goes on, so clients who give up make no room.
    impatience.abort();
    await Promise.allSettled(waiting);
    expect((await platform.api.get('/health/ready')).status).toBe(200);
    const late = await site.read();
    expect([...refusal(late), late.headers.has('retry-after')]).toEqual([
      503,
      'COPPICE_MAX_REQUESTS',
      true,
    ]);
    await eventually(async () => succeeded(await site.read()));

    const save = (bytes: number) =>
      site.admin('POST', '/nodes', { title: 'Long', fields: { content: 'x'.repeat(bytes) } });
    expect(refusal(await save(200_000))).toEqual([503, 'COPPICE_MAX_BUFFERED_BYTES']);
    for (let n = 0; n < 3; n++) succeeded(await save(60_000));
  });

  it('has room again after a client has left with pipelined requests unanswered', async () => {
    await site.read();
    const next = site.revision.replace(/\d+$/, (revision) => String(Number(revision) + 1));
    const socket = connect(Number(new URL(platform.api.url).port), '127.0.0.1');
    const request = `GET /api/trees/${site.key}?minRevision=${next} HTTP/1.1\r\nHost: any\r\n\r\n`;
    socket.write(request.repeat(20));
    const statuses = () =>
      Promise.all(Array.from({ length: 10 }, async () => (await site.read()).status));
    await eventually(async () => expect(await statuses()).toContain(503));
    socket.destroy();
    await eventually(async () => expect(await statuses()).toEqual(Array(10).fill(200)), 20_000);
  });

  it("is given a project's setUp from the command line", async () => {
    const config = `export default { setUp: ({ admin }) => admin('POST', '/trees', { key: 'set-up' }) };`;
    writeFileSync(join(platform.folder, 'coppice.config.ts'), config);
    expect(await platform.run('set-up')).toMatchObject({ code: 0 });
    expect((await platform.api.admin('GET', '/trees/set-up')).status).toBe(200);
  });

  it('serves the default site that is named', async () => {
    const chosen = await platform.api.site({ key: 'chosen' });
    expect((await chosen.get('/api/common_content')).body.home.id).toBe(chosen.rootId);
  });

  it('purges the configured proxy, and once more for answers that were on their way', async () => {
    await site.read();
    const node = await site.page('Page');
    const purges = (tag: string) =>
      receiver.requests.filter(({ headers }) => headers.xkey.split(' ').includes(tag));
    await eventually(() => expect(purges(`b.${node.id.slice(-10)}.en`)).toHaveLength(2));
    expect(purges('coppice')).toHaveLength(1);
  });
});
