import { treeKeys } from '#read-model';
import { succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';
import { withRedis } from './support/redis.js';

describe.each(sharedPlatforms('cluster'))('coppice verify ($mode)', (platform) => {
  it('names what Redis lacks, has wrong and has too much, until a rebuild', async () => {
    const site = await platform.api.site();
    const [lost, rotten] = [await site.page('Lost'), await site.page('Rotten')];
    await site.draft('Draft');
    await site.read();
    const verify = () => platform.run('verify', '--tree', site.key);
    expect(await verify()).toMatchObject({
      code: 0,
      stdout: 'MongoDB and Redis agree on 4 records.\n',
    });

    const { nodes, bodies, index } = treeKeys(site.key);
    await withRedis(platform, async (redis) => {
      await redis.hdel(nodes, lost.id);
      await redis.hset(bodies, `${rotten.id} en`, '{}');
      await redis.zadd(index, 0, 'stray');
    });
    const { code, stdout } = await verify();
    expect([code, stdout.trim().split('\n')]).toEqual([
      1,
      [
        `${site.key}: Node ${lost.id}: Redis lacks its outline`,
        `${site.key}: Node ${rotten.id}: Redis has another version of its fields "${rotten.id} en"`,
        `${site.key}: Only Redis has the index entry "stray"`,
      ],
    ]);

    await platform.run('rebuild', '--tree', site.key);
    expect((await verify()).code).toBe(0);
  });

  it('finds no difference in what is being written', async () => {
    const site = await platform.api.site();
    let isOver = false;
    const writing = (async () => {
      for (let n = 0; !isOver; n++) {
        const page = await site.page(`Page ${n}`);
        await site.republish(page, { slug: `renamed-${n}` });
        if (n % 2) await site.delete(page);
        succeeded(await site.admin('PUT', '', { name: `Name ${n}` }));
      }
    })();
    const found = [];
    for (let round = 0; round < 15; round++)
      found.push(
        ...(await platform.api.admin('GET', `/projection/${site.key}/differences`)).body
          .differences,
      );
    isOver = true;
    await writing;
    expect(found).toEqual([]);
  });
});
