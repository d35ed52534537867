import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { readConfig } from '#platform';
import { SERVICE_NAMES } from '../apps/cli/src/run/service-names.js';

describe('docker-compose.yml', () => {
  // As Compose reads it where no variable is set, but for those that it demands.
  const text = readFileSync('docker-compose.yml', 'utf8').replace(/\$\{\w+:[-?](.*?)\}/g, '$1');
  const { services } = parse(text, { merge: true });

  it.each(SERVICE_NAMES)(
    'runs %s with settings that Coppice knows, on hosts that exist',
    (name) => {
      const { command } = services[name];
      const given = Object.entries<string | null>(services[name].environment);
      const environment = Object.fromEntries(given.filter(([, value]) => value !== null)) as Record<
        string,
        string
      >;
      expect(command.slice(0, 2)).toEqual(['serve', name]);
      expect(readConfig(environment, false).env).toMatchObject(environment);
      for (const [setting, value] of Object.entries<string>(environment)) {
        if (/(?<!PUBLIC_)URL|BROKERS/.test(setting))
          expect(services).toHaveProperty(/(\w+):\d+/.exec(value)![1]);
      }
    },
  );
});
