import type { JsonObject } from '#contracts';
import { fingerprint, own } from '../json.js';

/**
 * What is stored in a set of objects. Blocks have no ids and can be reordered, so a value counts
 * as unchanged if any stored block of its type and place has it.
 */
export class StoredValues {
  private readonly prints = new Map<string, Set<string>>();
  private readonly derived = new Map<string, unknown>();

  constructor(private readonly objects: readonly JsonObject[]) {}

  valuesOf(name: string): unknown[] {
    return this.objects.map((object) => own(object, name)).filter((value) => value !== undefined);
  }

  has(name: string, value: unknown): boolean {
    let prints = this.prints.get(name);
    if (!prints) this.prints.set(name, (prints = new Set(this.valuesOf(name).map(fingerprint))));
    return prints.size > 0 && prints.has(fingerprint(value));
  }

  /** Works something out once for a name, however many blocks ask for it. */
  once<Result>(name: string, derive: () => Result): Result {
    if (!this.derived.has(name)) this.derived.set(name, derive());
    return this.derived.get(name) as Result;
  }
}
