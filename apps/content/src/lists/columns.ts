import { InvalidInput } from '#contracts';
import type { NodeDoc } from '../store/documents.js';
import type { Schema, TreeRef } from '#schema';

/** Something that a list can show, search, filter and sort by. */
export interface ListColumn {
  name: string;
  /** Where its values are in a document; several make a concatenation. */
  paths: string[];
  glue: string;
  kind: 'text' | 'number' | 'boolean' | 'date';
}

const KINDS: Record<string, ListColumn['kind'] | undefined> = {
  number: 'number',
  checkbox: 'boolean',
  date: 'date',
  datetime: 'date',
};

/** The columns of one tree in one locale: the node's own, its collection's, and each property. */
export class Columns {
  readonly shownByDefault: string[];
  readonly searchedByDefault: string[];
  private readonly all = new Map<string, ListColumn>();

  constructor(tree: { schema: Schema; ref: TreeRef }, locale: string) {
    const translation = `translations.${locale}`;
    const add = (
      name: string,
      paths: string[],
      kind: ListColumn['kind'] = 'text',
      glue = ' ',
    ): void => void this.all.set(name, { name, paths, glue, kind });

    for (const { name, type } of tree.schema
      .typesIn(tree.ref)
      .flatMap(({ properties }) => properties)) {
      // A dot would be read as a path, and no list shows a password.
      if (/^[^.$]+$/.test(name) && type !== 'password')
        add(name, [`${translation}.working.fields.${name}`], KINDS[type]);
    }
    const isField = (name: string): boolean => this.all.has(name);
    const shadowed = ['type', 'key', 'status', 'tags', 'visible', 'created', 'changed'].filter(
      isField,
    );
    const fields = new Map(this.all);
    for (const name of ['type', 'key', 'tags']) add(name, [name]);
    for (const name of ['title', 'slug']) add(name, [`${translation}.working.${name}`]);
    for (const name of ['status', 'changedBy']) add(name, [`${translation}.${name}`]);
    for (const name of ['changedAt', 'publishedAt', 'publishAt', 'unpublishAt'])
      add(name, [`${translation}.${name}`], 'date');
    for (const name of ['createdAt', 'created']) add(name, ['createdAt'], 'date');
    add('changed', [`${translation}.changedAt`], 'date');
    add('visible', ['visible'], 'boolean');
    add('id', ['_id']);
    // Sulu's lists have these under other names.
    for (const [name, ours] of Object.entries({
      published: 'publishedAt',
      publishedState: 'status',
      changer: 'changedBy',
    })) {
      if (!isField(name)) this.all.set(name, { ...this.require(ours, name), name });
    }
    // A property that has the name of a node's own member is reached as `fields.<name>`.
    for (const name of shadowed)
      this.all.set(`fields.${name}`, {
        ...(fields.get(name) as ListColumn),
        name: `fields.${name}`,
      });

    const declared = tree.schema.collections.get(tree.ref.key)?.columns ?? [];
    for (const { name, fields: names, glue } of declared) {
      const parts = names.flatMap((field) => this.all.get(field) ?? []);
      const kind = parts.length === 1 ? parts[0]?.kind : 'text';
      if (parts.length > 0 && !this.all.has(name))
        add(
          name,
          parts.flatMap(({ paths }) => paths),
          kind,
          glue,
        );
    }
    this.shownByDefault = declared
      .filter((column) => column.shownByDefault)
      .map(({ name }) => name);
    this.searchedByDefault = [
      'title',
      ...declared.filter((column) => column.searchable).map(({ name }) => name),
    ];
  }

  /** Unknown names are passed over, as Sulu does. */
  among(names: readonly string[]): ListColumn[] {
    return names.flatMap((name) => this.all.get(name) ?? []);
  }

  require(name: string, parameter: string): ListColumn {
    const column = this.all.get(name);
    if (!column) throw InvalidInput.at(parameter, `There is no column "${name}"`);
    return column;
  }
}

export function valueOf({ paths, glue }: ListColumn, node: NodeDoc): unknown {
  const values = paths.map((path) =>
    path
      .split('.')
      .reduce<unknown>((at, name) => (at as Record<string, unknown> | undefined)?.[name], node),
  );
  if (values.length === 1) return values[0] ?? null;
  return values
    .filter((value) => typeof value === 'string' || typeof value === 'number')
    .join(glue);
}
