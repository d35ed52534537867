interface RedisAddress {
  kind: 'single' | 'sentinel' | 'cluster';
  hosts: { host: string; port: number }[];
  isTls: boolean;
  username: string | undefined;
  password: string | undefined;
  /** Of a sentinel's master. */
  name: string;
}

const SEVERAL =
  /^redis(s?)\+(sentinel|cluster):\/\/(?:([^:@/]*)(?::([^@/]*))?@)?([^@/]+)(?:\/([\w.-]*))?$/;
const HOST = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;

export const REDIS_URL_FORMS =
  'Must be redis://host, redis+sentinel://host,host/master or redis+cluster://host,host; rediss is for TLS';

/** Null for what is no address. That of a single server is left for ioredis to read. */
export function parseRedisUrl(url: string): RedisAddress | null {
  const [, tls, kind, username, password, list = '', name = ''] = SEVERAL.exec(url) ?? [];
  if (kind !== 'sentinel' && kind !== 'cluster') {
    const single = { hosts: [], isTls: false, username: undefined, password: undefined, name };
    return /^rediss?:\/\//.test(url) && URL.canParse(url) ? { kind: 'single', ...single } : null;
  }
  const hosts = list.split(',').map((each) => {
    const [, v6, host = v6 ?? '', port = kind === 'sentinel' ? 26_379 : 6379] =
      HOST.exec(each) ?? [];
    return { host, port: Number(port) };
  });
  if (hosts.some(({ host }) => !host) || (kind === 'sentinel') !== (name !== '')) return null;
  try {
    const [user, secret] = [username, password].map((part) =>
      part ? decodeURIComponent(part) : undefined,
    );
    return { kind, hosts, isTls: tls === 's', username: user, password: secret, name };
  } catch {
    return null;
  }
}
