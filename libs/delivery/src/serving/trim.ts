/** By member: what to keep of it, or true for all. */
type Selection = Map<string, Selection | true>;

function selectionOf(paths: readonly string[]): Selection {
  const top: Selection = new Map();
  for (const path of paths) {
    const steps = path.trim().split('.');
    let at: Selection | true = top;
    for (const [n, step] of steps.entries()) {
      if (at === true) break;
      const next: Selection | true =
        n === steps.length - 1 ? true : (at.get(step) ?? (new Map() as Selection));
      at.set(step, next);
      at = next;
    }
  }
  return top;
}

function keep(value: unknown, selection: Selection | true): unknown {
  if (selection === true || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((each) => keep(each, selection));
  // Children are of their parent's kind, so beside other members they are trimmed like it.
  const of = (name: string): Selection | true | undefined =>
    name === 'children' && selection.get(name) === true && selection.size > 1
      ? selection
      : selection.get(name);
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, member]) => {
      const below = of(name);
      return below ? [[name, keep(member, below)]] : [];
    }),
  );
}

/** What `?fields=` keeps of a value. A name that it does not have is passed over. */
export function trimmed<Value>(value: Value, fields: readonly string[] | undefined): Value {
  return fields?.length ? (keep(value, selectionOf(fields)) as Value) : value;
}

/** Whether a member will be kept, and so is worth making. */
export function wants(fields: readonly string[] | undefined, member: string): boolean {
  return !fields?.length || fields.some((path) => path.trim().split('.')[0] === member);
}
