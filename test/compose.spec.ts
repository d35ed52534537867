import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { readConfig } from '#platform';
import { SERVICE_NAMES } from '../apps/cli/src/run/service-names.js';

describe('docker-compose.yml', () => {
  const { services } = parse(readFileSync('docker-compose.yml', 'utf8'), { merge: true });

  it.each(SERVICE_NAMES)(
    'runs %s with settings that Coppice knows, on hosts that exist',
    (name) => {
      const { command, environment } = services[name];
      expect(command.slice(0, 2)).toEqual(['serve', name]);
      expect(readConfig(environment, false).env).toMatchObject(environment);
      for (const [setting, value] of Object.entries<string>(environment)) {
        if (/URL|BROKERS/.test(setting))
          expect(services).toHaveProperty(/(\w+):\d+/.exec(value)![1]);
      }
    },
  );
});
