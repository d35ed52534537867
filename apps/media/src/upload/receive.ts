import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Busboy, type BusboyHeaders } from '@fastify/busboy';
import { InvalidInput, LimitExceeded, Problem } from '#contracts';
import { messageOf } from '#platform';

export interface Received {
  size: number;
  sha256: string;
  /** A form's other fields, with the file's name as `name`. */
  form: Record<string, string>;
}

const FORM_ROOM = 100_000;

/** Writes the file of a request, which is its body or part of a form, to the disk. */
export async function receive(
  request: IncomingMessage,
  path: string,
  limit: number,
): Promise<Received> {
  const isForm = /^multipart\/form-data/i.test(request.headers['content-type'] ?? '');
  // The request itself must outlive a refusal, which its sender reads only once it has sent all.
  const body = request.pipe(new PassThrough());
  request.on('error', () => body.destroy(InvalidInput.at('body', 'The upload broke off')));
  try {
    if (Number(request.headers['content-length']) > limit + (isForm ? FORM_ROOM : 0))
      throw tooLarge(limit);
    const received = isForm
      ? await fromForm(request.headers as BusboyHeaders, body, (file) => save(file, path, limit))
      : { ...(await save(body, path, limit)), form: {} };
    if (received.size === 0) throw InvalidInput.at('body', 'The file is empty');
    return received;
  } catch (error) {
    body.on('error', () => undefined);
    request.unpipe(body).resume();
    throw error;
  }
}

function tooLarge(limit: number): Problem {
  return new LimitExceeded(`A file may hold ${limit} bytes`, 'COPPICE_MAX_UPLOAD_BYTES');
}

type Saved = Omit<Received, 'form'>;

async function save(bytes: Readable, path: string, limit: number): Promise<Saved> {
  const hash = createHash('sha256');
  let size = 0;
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      if ((size += chunk.length) > limit) throw tooLarge(limit);
      hash.update(chunk);
      yield chunk;
    }
  }
  await pipeline(bytes, counted, createWriteStream(path));
  return { size, sha256: hash.digest('hex') };
}

function fromForm(
  headers: BusboyHeaders,
  body: Readable,
  saveFile: (file: Readable) => Promise<Saved>,
): Promise<Received> {
  return new Promise<Received>((resolve, reject) => {
    const parser = new Busboy({ headers, limits: { files: 1, parts: 20, fieldSize: 10_000 } });
    const form = new Map<string, string>();
    let saved: Promise<Saved> | undefined;
    parser.on('field', (name, value) => value !== '' && form.set(name, value));
    parser.on('file', (_, file, name) => {
      if (name && !form.has('name')) form.set('name', name);
      body.on('error', (error) => file.destroy(error));
      (saved = saveFile(file)).catch(reject);
    });
    parser.on('filesLimit', () => reject(InvalidInput.at('body', 'Send one file in each request')));
    parser.on('finish', () => {
      if (!saved) reject(InvalidInput.at('body', 'The form holds no file'));
      saved?.then((file) => resolve({ ...file, form: Object.fromEntries(form) }), reject);
    });
    body.on('error', reject).pipe(parser.on('error', reject));
  }).catch((error: unknown) => {
    const isOurs = error instanceof Problem || (error as NodeJS.ErrnoException).syscall;
    throw isOurs ? error : InvalidInput.at('body', `Is not a valid form: ${messageOf(error)}`);
  });
}
