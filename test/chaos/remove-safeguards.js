// Node loads this before the product, which therefore needs no switch that weakens it.
import 'reflect-metadata';
import { SAFEGUARDS } from './safeguards.js';

for (const name of process.env.WITHOUT_SAFEGUARDS.split(',')) {
  const [file, className, methods] = SAFEGUARDS[name];
  const { prototype } = (await import(`../../dist/${file}`))[className];
  for (const [method, replace] of Object.entries(methods)) {
    if (!prototype[method]) throw new Error(`${className} has no method ${method} to remove.`);
    prototype[method] = replace(prototype[method]);
  }
}
