import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InvalidInput, type JsonObject } from '#contracts';
import {
  type BuiltSchema,
  type ContentType,
  type CustomTypes,
  DeclarationReader,
  Drafts,
  Findings,
  type SchemaDeclaration,
  buildSchema,
  checkFields,
  formatFinding,
  readSulu,
} from '../src/index.js';

export const A = '00000000-0000-7000-8000-00000000000a';
export const B = '00000000-0000-7000-8000-00000000000b';

export const SITE = { key: 'site', kind: 'site' } as const;

export interface Outcome extends BuiltSchema {
  errors: string[];
  warnings: string[];
}

export function build(
  declared: SchemaDeclaration,
  { folder, custom = {} }: { folder?: string; custom?: CustomTypes } = {},
): Outcome {
  const drafts = new Drafts();
  const findings = new Findings();
  new DeclarationReader(drafts, findings, () => ({ file: 'config', line: 1 })).read(declared);
  if (folder) readSulu(folder, drafts, findings);
  return {
    ...buildSchema(drafts, custom, findings),
    errors: findings.errors.map(formatFinding),
    warnings: findings.warnings.map(formatFinding),
  };
}

export function save(type: ContentType, changes: JsonObject, stored: JsonObject = {}): JsonObject {
  return checkFields(type, changes, stored, {
    title: 'Oak',
    locale: 'en',
    tree: 'site',
    user: 'ann',
  });
}

export function badPaths(type: ContentType, changes: JsonObject, stored?: JsonObject): string[] {
  try {
    save(type, changes, stored);
    return [];
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    return error.errors.map(({ path }) => path);
  }
}

const folders: string[] = [];

export function folderWith(files: Record<string, string | Buffer>): string {
  const folder = mkdtempSync(join(tmpdir(), 'coppice-project-'));
  folders.push(folder);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export function removeFolders(): void {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true });
}

export const NAMESPACES =
  'xmlns="http://schemas.sulu.io/template/template" xmlns:xi="http://www.w3.org/2001/XInclude"';

/** The properties start on line 2. */
export function template(key: string, properties: string, head = ''): string {
  return `<template ${NAMESPACES}><key>${key}</key>${head}<properties>\n${properties}</properties></template>`;
}
