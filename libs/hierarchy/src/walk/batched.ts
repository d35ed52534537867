export interface BatchOptions {
  /** Calls `flush` once the present turn is over. By default that takes a timer. */
  schedule?: (flush: () => void) => unknown;
}

/**
 * Makes one call of `loadAll` of all the loads of a turn, and loads no key twice. `loadAll` gives
 * a value for each key, in their order.
 */
export function batched<Key, Value>(
  loadAll: (keys: Key[]) => readonly Value[] | PromiseLike<readonly Value[]>,
  { schedule = (flush) => setTimeout(flush, 0) }: BatchOptions = {},
): (key: Key) => Promise<Value> {
  const loads = new Map<Key, Promise<Value>>();
  let boarding: { keys: Key[]; values: Promise<readonly Value[]> } | undefined;

  function board(): NonNullable<typeof boarding> {
    const keys: Key[] = [];
    const send = async (): Promise<readonly Value[]> => {
      boarding = undefined;
      const values = await loadAll(keys);
      if (values.length === keys.length) return values;
      throw new TypeError(`A batch gave ${values.length} values for ${keys.length} keys.`);
    };
    return { keys, values: new Promise((resolve) => void schedule(() => resolve(send()))) };
  }

  return (key) => {
    let load = loads.get(key);
    if (!load) {
      boarding ??= board();
      const at = boarding.keys.push(key) - 1;
      loads.set(key, (load = boarding.values.then((values) => values[at] as Value)));
    }
    return load;
  };
}
