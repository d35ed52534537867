import type { GroupAnswer, Realm, RoleAnswer } from '#contracts';
import type { Entries, KeysRecord, NodeRecord, Write } from '../model/records.js';

/** By tree, then by node. */
type OnNodes<Value> = Map<string, Map<string, Value>>;

const NOTHING = new Map<never, never>();

/** Roles, groups, permissions on nodes and realms, at one revision. */
export class Policy {
  readonly roles = new Map<string, RoleAnswer>();
  readonly groups = new Map<string, GroupAnswer>();
  readonly entriesById = new Map<string, NodeRecord>();
  readonly realmsById = new Map<string, Realm>();
  readonly entries: OnNodes<Entries> = new Map();
  readonly realms: OnNodes<Realm[]> = new Map();
  readonly keys: KeysRecord | undefined;

  constructor(
    readonly stamp: string,
    readonly records: readonly Write[],
  ) {
    const put = <Value>(on: OnNodes<Value>, tree: string, id: string, value: Value): void =>
      void on.set(tree, (on.get(tree) ?? new Map<string, Value>()).set(id, value));
    for (const [kind, id, record] of records.toSorted(([, a], [, b]) => (a < b ? -1 : 1))) {
      if (record === null) continue;
      if (kind === 'role') this.roles.set(id, record);
      else if (kind === 'group') this.groups.set(id, record);
      else if (kind === 'keys') this.keys = record;
      else if (kind === 'node') {
        this.entriesById.set(id, record);
        put(this.entries, record.tree, record.nodeId, record.entries);
      } else if (kind === 'realm') {
        this.realmsById.set(id, record);
        const { tree, nodeId } = record;
        put(this.realms, tree, nodeId, [...(this.realmsIn(tree).get(nodeId) ?? []), record]);
      }
    }
  }

  static parse(stamp: string, fields: Record<string, string>): Policy {
    const records = Object.entries(fields).map(
      ([field, json]) => [...field.split(':'), JSON.parse(json)] as Write,
    );
    return new Policy(stamp, records);
  }

  with(writes: readonly Write[]): Policy {
    const all = [...this.records, ...writes];
    const latest = new Map(all.map((write) => [`${write[0]}:${write[1]}`, write]));
    return new Policy(
      '',
      [...latest.values()].filter(([, , record]) => record !== null),
    );
  }

  entriesIn(tree: string): ReadonlyMap<string, Entries> {
    return this.entries.get(tree) ?? NOTHING;
  }

  /** The nodes that have entries or realms, whoever they are for. */
  protectedNodesIn(tree: string): string[] {
    return [...this.entriesIn(tree).keys(), ...this.realmsIn(tree).keys()];
  }

  /** Whether a realm may keep visitors from a node, given its id and those of its ancestors. */
  isUnderRealm(tree: string, lineage: readonly string[]): boolean {
    const realms = lineage.flatMap((id) => this.realmsIn(tree).get(id) ?? []);
    return realms.some(({ behaviour }) => behaviour !== 'none');
  }

  realmsIn(tree: string): ReadonlyMap<string, Realm[]> {
    return this.realms.get(tree) ?? NOTHING;
  }
}
