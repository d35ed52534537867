import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import yauzl from 'yauzl';
import { TreeFileError, refusal } from '../problems.js';
import type { Source } from '../source.js';
import { type Element, readXml } from '../xml.js';

const MAX_PARTS = 5000;
/** A real sheet packs to a tenth or so. */
const MAX_RATIO = 200;
const ALWAYS_TAKEN = 5_000_000;

export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The XML parts of a workbook. Sizes are checked before anything is unpacked, and again meanwhile. */
export class Workbook {
  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly parts: Map<string, yauzl.Entry>,
    private room: number,
  ) {}

  static async use<Result>(
    source: Source,
    maxBytes: number,
    work: (workbook: Workbook) => Promise<Result>,
  ): Promise<Result> {
    const options = { lazyEntries: true, autoClose: false };
    let zip: yauzl.ZipFile | undefined;
    try {
      zip = await (typeof source === 'string'
        ? promisify<string, object, yauzl.ZipFile>(yauzl.open)(source, options)
        : promisify<Buffer, object, yauzl.ZipFile>(yauzl.fromBuffer)(source, options));
      if (zip.entryCount > MAX_PARTS) throw refusal('file', `It has over ${MAX_PARTS} parts.`);
      return await work(new Workbook(zip, await partsOf(zip), maxBytes));
    } catch (error) {
      if (error instanceof TreeFileError || 'syscall' in (error as Error)) throw error;
      throw refusal('file', `The workbook is damaged: ${(error as Error).message}`);
    } finally {
      zip?.close();
    }
  }

  has(part: string): boolean {
    return this.parts.has(part.toLowerCase());
  }

  /** Nothing happens if the part is missing. */
  async read(part: string, names: string[], take: (element: Element) => void): Promise<void> {
    const entry = this.parts.get(part.toLowerCase());
    if (!entry) return;
    const { uncompressedSize: size, compressedSize: packed } = entry;
    if ((this.room -= size) < 0 || size > Math.max(ALWAYS_TAKEN, MAX_RATIO * packed)) {
      const cause = `${part} unpacks from ${packed} to ${size} bytes, which is too much`;
      throw refusal('file', `${cause} (COPPICE_MAX_IMPORT_BYTES).`);
    }
    const open = promisify<yauzl.Entry, Readable>(this.zip.openReadStream.bind(this.zip));
    const stream = await open(entry);
    await readXml(stream.setEncoding('utf8'), {
      part,
      wants: (name) => names.includes(localName(name)),
      take,
    });
  }

  /** Those that are not hidden. */
  async sheets(): Promise<{ sheets: { name: string; part: string }[]; isFrom1904: boolean }> {
    const targets = new Map<string | undefined, string>();
    await this.read('xl/_rels/workbook.xml.rels', ['Relationship'], ({ attributes }) =>
      targets.set(attributes.Id, posix.resolve('/xl', attributes.Target ?? '').slice(1)),
    );
    const sheets: { name: string; part: string }[] = [];
    let isFrom1904 = false;
    await this.read('xl/workbook.xml', ['sheet', 'workbookPr'], ({ attributes }) => {
      isFrom1904 ||= /^(1|true)$/.test(attributes.date1904 ?? '');
      const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
      const [{ name, state = '' }, part] = [attributes, targets.get(id)];
      if (name !== undefined && part && !/hidden/i.test(state)) sheets.push({ name, part });
    });
    return { sheets, isFrom1904 };
  }
}

function partsOf(zip: yauzl.ZipFile): Promise<Map<string, yauzl.Entry>> {
  const parts = new Map<string, yauzl.Entry>();
  return new Promise((resolve, reject) => {
    zip.on('entry', (entry: yauzl.Entry) => {
      parts.set(entry.fileName.toLowerCase(), entry);
      zip.readEntry();
    });
    zip.on('end', () => resolve(parts));
    zip.on('error', reject);
    zip.readEntry();
  });
}
