import { INTERNAL_TREES, type JsonObject, fieldErrors } from '#contracts';
import { type ConfigPath, type Findings, type Schema, type Source, type Webspace } from '#schema';
import { type DeclaredTree, declaredTree } from './config.js';

interface Context {
  schema: Schema;
  findings: Findings;
  locate: (path: ConfigPath) => Source;
}

/** A declared tree with the key of a webspace adds to it, say a seed or other hosts. */
export function projectTrees(
  declared: unknown[],
  webspaces: Webspace[],
  { schema, findings, locate }: Context,
): DeclaredTree[] {
  const trees: DeclaredTree[] = [];

  function add(input: unknown, prefix: string, sourceOf: (path: string) => Source): void {
    const { data: tree, error } = declaredTree.safeParse(input);
    const errors = fieldErrors(error?.issues ?? [], prefix);
    const message = tree && whyKeyIsTaken(tree, trees, schema);
    if (message) errors.push({ path: `${prefix}.key`, message });
    else if (tree) trees.push(tree);
    for (const { path, message } of errors) findings.error(sourceOf(path), `${path}: ${message}`);
  }

  const sites = new Map(webspaces.map((webspace) => [webspace.key, webspace]));
  declared.forEach((tree, index) => {
    const key = String((tree as JsonObject | null)?.key);
    const webspace = sites.get(key);
    sites.delete(key);
    const input = webspace ? { ...siteOf(webspace), ...(tree as JsonObject) } : tree;
    add(input, `trees.${index}`, (path) => locate(path.split('.')));
  });
  for (const webspace of sites.values()) add(siteOf(webspace), 'webspace', () => webspace.at);
  return trees;
}

function siteOf({ key, name, locales, fallbacks, hosts }: Webspace): JsonObject {
  return { key, name, kind: 'site', locales, fallbacks, hosts };
}

function whyKeyIsTaken(
  { key, kind }: DeclaredTree,
  others: DeclaredTree[],
  schema: Schema,
): string | undefined {
  if (INTERNAL_TREES.includes(key)) return `"${key}" is reserved`;
  if (kind === 'site' && schema.collections.has(key)) return `"${key}" is the key of a collection`;
  return others.some((other) => other.key === key) ? `"${key}" is declared twice` : undefined;
}
