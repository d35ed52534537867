import { z } from 'zod';
import { flag, line, nodeRef, text } from '../values.js';
import { localeQuery } from './nodes.js';

const column = (holds: string): z.ZodType<string> =>
  text.max(200).describe(`the column with ${holds}`);

export const fileShape = z.enum([
  'parent',
  'pairs',
  'path',
  'levels',
  'dotted',
  'indented',
  'nested',
  'nested-sets',
  'flat',
]);
export type FileShape = z.infer<typeof fileShape>;

/** Each overrules what would be detected. The command line makes its flags of them. */
export const readOptions = z
  .object({
    fileFormat: z
      .enum(['csv', 'xlsx', 'json', 'jsonl', 'yaml', 'text'])
      .describe('how to parse it'),
    encoding: line.max(40).describe('such as utf-8, windows-1252 or shift_jis'),
    delimiter: z.string().min(1).max(4).describe('what separates cells; "tab" for tabs'),
    sheet: text.max(200).describe('the sheet of a workbook, by name or number'),
    headerLine: z.coerce.number().int().min(0).describe('the line of the header; 0 for none'),
    shape: fileShape.describe('how the file tells its hierarchy'),
    idColumn: column("each row's id"),
    parentColumn: column("the parent's id"),
    titleColumn: column('the title'),
    pathColumn: column('a path such as "A > B"'),
    pathSeparator: line.min(1).max(10).describe('what separates the parts of a path'),
    levelColumns: text.max(2000).describe('one column for each level, with commas between them'),
    depthColumn: column('the depth of rows that are in outline order'),
    leftColumn: column('the left bound of a nested set'),
    rightColumn: column('its right bound'),
    childrenKey: text.max(200).describe('the member that holds the children of a nested object'),
  })
  .partial();
export type ReadOptions = z.infer<typeof readOptions>;

export const valueOptions = z
  .object({
    decimal: z.enum(['point', 'comma']).describe('the decimal mark of number fields'),
    dateOrder: z.enum(['dmy', 'mdy', 'ymd']).describe('the order of day, month and year in dates'),
  })
  .partial();
export type ValueOptions = z.infer<typeof valueOptions>;

export const importQuery = localeQuery.extend({
  publish: flag.default(false),
  dryRun: flag.optional().describe('Report what would change, and change nothing'),
  parentId: nodeRef.optional().describe('Where the top rows go; the root if left out'),
  ...readOptions.shape,
  ...valueOptions.shape,
});
export type ImportQuery = z.infer<typeof importQuery>;

export const exportQuery = localeQuery.extend({
  root: nodeRef.optional().describe('The top of a branch; the whole tree if left out'),
  format: z.enum(['jsonl', 'csv']).default('jsonl'),
});
export type ExportQuery = z.infer<typeof exportQuery>;

/** `skipped`: an editor has deleted or withdrawn the row's node, or has a draft of it. */
export const importOutcome = z.enum(['created', 'updated', 'moved', 'unchanged', 'skipped']);
export type ImportOutcome = z.infer<typeof importOutcome>;

export const importDetails = z
  .object({
    detected: z.array(z.string()).describe('How the file was read, in sentences'),
    changes: z
      .array(
        z.object({ where: z.string(), id: z.string(), title: z.string(), outcome: importOutcome }),
      )
      .describe('Of a dry run: the first 1,000 rows that are not unchanged'),
    leftOut: z.array(z.object({ what: z.string(), why: z.string(), count: z.int() })),
  })
  .meta({ id: 'ImportDetails' });
export type ImportDetails = z.infer<typeof importDetails>;
