import { batched, serializeWalker, walk } from '../index.js';

/** An item is its path; its type is its last letter. */
const typeOf = (item: string) => item.at(-1)!;
const plain = { typeOf, context: undefined };
const shapeOf = (walker) =>
  walker.children.length > 0 ? { [walker.item]: walker.children.map(shapeOf) } : walker.item;

describe('a walker', () => {
  it('takes children from the definition of each type, sync or async, with a context', async () => {
    const root = await walk('r', {
      typeOf,
      context: { kinds: ['a', 'b', 'c'] },
      definitions: {
        r: (item, { kinds }) => kinds.map((kind) => item + kind),
        a: (item) => Promise.resolve([`${item}b`]),
        b: { children: (item, _, walker) => ((walker.metadata.seen = true), [`${item}c`]) },
      },
    });
    expect(shapeOf(root)).toEqual({ r: [{ ra: [{ rab: ['rabc'] }] }, { rb: ['rbc'] }, 'rc'] });

    const found = root.find('rab')!;
    expect([found.level, found.parent!.item, found.root, found.metadata]).toEqual([
      2,
      'ra',
      root,
      { seen: true },
    ]);
    expect([root.find('rb')!.previous!.item, root.find('rb')!.next!.item, found.next]).toEqual([
      'ra',
      'rc',
      null,
    ]);
    expect([found.find('r'), root.find('missing')]).toEqual([null, null]);
  });

  it('stops at the maximum level and after a stopping definition, and counts there', async () => {
    const children = jest.fn((item: string) => [`${item}a`, `${item}s`]);
    const root = await walk('a', {
      ...plain,
      maxLevel: 2,
      definitions: {
        a: { children, count: () => Promise.resolve(7) },
        s: { children, stop: true },
      },
    });
    expect(shapeOf(root)).toEqual({ a: [{ aa: ['aaa', 'aas'] }, { as: ['asa', 'ass'] }] });
    expect(children).toHaveBeenCalledTimes(3);
    expect(['aaa', 'as', 'aas'].map((item) => root.find(item)!.childrenCount)).toEqual([7, 2, 0]);

    const stopped = await walk('s', {
      ...plain,
      definitions: { a: children, s: { children, stop: true } },
    });
    expect(shapeOf(stopped)).toEqual({ s: ['sa', 'ss'] });
  });

  it('ends at a cycle, and walks an item again that only stands in two places', async () => {
    const links = { 1: [2, 3], 2: [4], 3: [4], 4: [1] };
    const root = await walk(
      { id: 1 },
      {
        typeOf: () => 'constructor',
        idOf: ({ id }) => id,
        context: links,
        definitions: { '*': ({ id }, all) => all[id].map((next) => ({ id: next })) },
      },
    );
    expect(root.findAll({ id: 4 }).map(({ children }) => children.length)).toEqual([1, 1]);
    expect(root.findAll({ id: 1 }).map(({ isCycle, level }) => [isCycle, level])).toEqual([
      [false, 0],
      [true, 3],
      [true, 3],
    ]);
  });

  it('makes one query for each level, however a definition asks', async () => {
    const query = jest.fn((ids: string[]) =>
      Promise.resolve(ids.map((id) => [...'abc'].map((end) => id + end))),
    );
    const load = batched(query);
    // Some take longer than others to get to their load.
    const children = async (item: string) => {
      for (const letter of item.repeat(3))
        await Promise.resolve(letter === 'a' && Promise.resolve());
      return load(item);
    };
    for (const definition of [children, { childrenOfAll: query }]) {
      query.mockClear();
      await walk('a', { ...plain, maxLevel: 4, definitions: { '*': definition } });
      expect(query.mock.calls.map(([ids]) => ids.length)).toEqual([1, 3, 9, 27]);
    }
    expect(await load('ab')).toEqual(['aba', 'abb', 'abc']);
    expect(query).toHaveBeenCalledTimes(4);
  });

  it('fails with its definition, or with onError drops that walker alone', async () => {
    const definitions = {
      r: () => ['ra', 'rb', 'rc', 'rd'],
      a: () => Promise.reject(new Error('Later')),
      b: () => {
        throw new Error('At once');
      },
      c: () => undefined as never,
    };
    await expect(walk('r', { ...plain, definitions })).rejects.toThrow(/Later|At once/);
    const errors: string[] = [];
    const onError = (error, { item }) => errors.push(`${item}: ${error.message}`);
    expect(shapeOf(await walk('r', { ...plain, definitions, onError }))).toEqual({ r: ['rd'] });
    expect(errors.sort()).toEqual([
      'ra: Later',
      'rb: At once',
      'rc: A definition must give a list of children.',
    ]);
  });

  it('is serialized by groups', async () => {
    const root = await walk('a', {
      ...plain,
      maxLevel: 2,
      definitions: { a: (item) => [`${item}a`] },
    });
    const item = (text: string) => text.length;
    expect(serializeWalker(root, { item })).toEqual({
      item: 1,
      children: [{ item: 2, children: [{ item: 3, children: [] }] }],
    });
    expect(serializeWalker(root, { item, groups: ['childrenCount', 'level', 'metadata'] })).toEqual(
      { item: 1, childrenCount: 1, level: 0, maxLevel: 2, metadata: {} },
    );
    const top = { item: 1, parent: null };
    expect(serializeWalker(root.children[0], { item, groups: ['parent', 'children'] })).toEqual({
      item: 2,
      parent: top,
      children: [{ item: 3, parent: { item: 2, parent: top }, children: [] }],
    });
  });

  it('takes a chain that no stack could hold', async () => {
    const root = await walk(0, {
      typeOf: String,
      context: 0,
      definitions: { '*': (n) => (n < 100_000 ? [n + 1] : []) },
    });
    expect(root.find(100_000)!.level).toBe(100_000);
    expect(serializeWalker(root, { item: String }).children![0].item).toBe('1');
  });
});
