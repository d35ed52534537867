import { randomBytes, randomUUID } from 'node:crypto';
import { request } from 'node:http';
import mongoose from 'mongoose';
import sharp from 'sharp';
import { newRole, newUser, permit, protect } from './support/accounts.js';
import { type Json, type Site, eventually, http, refusal, succeeded } from './support/api.js';
import { picture, upload } from './support/own-trees.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('cluster'))('media ($mode)', (platform) => {
  const { api } = platform;
  let media: Site;
  let site: Site;
  let png: Buffer;

  beforeAll(async () => {
    site = await api.site();
    media = await api.existing('media');
    png = await picture().png().toBuffer();
  });

  async function download(path: string, headers: Json = {}) {
    const response = await fetch(api.url + path, { headers, redirect: 'manual' });
    return {
      status: response.status,
      headers: response.headers,
      bytes: Buffer.from(await response.arrayBuffer()),
    };
  }

  async function documentOf({ id }: Json, locale = 'en') {
    const fields = { picture: { id } };
    const page = await site.draft(
      randomUUID(),
      { type: 'showcase', fields },
      `action=publish&locale=${locale}`,
    );
    await media.get('/api/common_content');
    return succeeded(await site.visit(page.url)).item.picture;
  }

  const sendForm = (form: FormData) =>
    http(`${api.url}/admin/api/media`, {
      method: 'POST',
      body: form,
      headers: { authorization: `Bearer ${api.token}` },
    });

  it('serves the bytes that were sent, as a body or in a form, at a URL that never changes', async () => {
    const bytes = randomBytes(700_000).fill(0, 0, 100);
    const form = new FormData();
    form.set('file', new Blob([bytes]), 'Äpfel & Birnen.bin');
    form.set('alt', 'Fruit');
    for (const file of [
      succeeded(await sendForm(form)),
      await upload(api, bytes, 'alt=Fruit&name=../%C3%84pfel %26 Birnen.bin'),
    ]) {
      expect(file).toMatchObject({
        title: 'Äpfel & Birnen',
        fields: { alt: 'Fruit', file: { size: 700_000 } },
      });
      const { status, headers, bytes: got } = await download(file.url);
      expect([status, got.equals(bytes)]).toEqual([200, true]);
      expect(headers.get('cache-control')).toBe('public, max-age=31536000, immutable');
      expect((await download(file.url, { 'if-none-match': headers.get('etag') })).status).toBe(304);
      expect((await download(`/media/${file.id}`)).headers.get('location')).toBe(file.url);
      const head = await http(api.url + file.url, { method: 'HEAD' });
      expect([head.status, head.headers.get('content-length')]).toEqual([200, '700000']);
    }
  });

  it('answers ranges', async () => {
    const bytes = randomBytes(600_000);
    const { url } = await upload(api, bytes);
    const cases = {
      '0-0': [0, 1],
      '261000-523000': [261_000, 523_001],
      '599990-': [599_990, 600_000],
      '-5': [599_995, 600_000],
      '261120-522239': [261_120, 522_240],
    };
    for (const [range, [start, end]] of Object.entries(cases)) {
      const got = await download(url, { range: `bytes=${range}` });
      expect([got.status, got.headers.get('content-range')]).toEqual([
        206,
        `bytes ${start}-${end - 1}/600000`,
      ]);
      expect(got.bytes.equals(bytes.subarray(start, end))).toBe(true);
    }
    const past = await download(url, { range: 'bytes=600000-' });
    expect([past.status, past.headers.get('content-range')]).toEqual([416, 'bytes */600000']);
    expect((await download(url, { range: 'bytes=0-1', 'if-range': '"other"' })).status).toBe(200);
  });

  it.each([
    [
      '<?xml version="1.0"?><!-- x --><svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>',
      'a.png',
      'image/svg+xml',
    ],
    ['\n<!DOCTYPE html><script>alert(1)</script>', 'a.jpg', 'text/html; charset=utf-8'],
    [
      '<?xml version="1.0"?><x:html xmlns:x="http://www.w3.org/1999/xhtml"/>',
      'a.txt',
      'application/xml',
    ],
  ])('goes by the bytes, and lets no script run: %s', async (text, name, type) => {
    const file = succeeded(
      await api.admin('POST', `/media?name=${name}`, text, { 'content-type': 'image/png' }),
    );
    const { headers } = await download(file.url);
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-type': type,
      'content-disposition': `attachment; filename="${name}"`,
      'content-security-policy': expect.stringMatching(/^sandbox;/),
      'x-content-type-options': 'nosniff',
    });
  });

  it('serves a script as plain text, and an image as what it is', async () => {
    const types = [];
    for (const bytes of ['alert(1)', png])
      types.push(
        (await download((await upload(api, bytes, 'name=a.js')).url)).headers.get('content-type'),
      );
    expect(types).toEqual(['text/plain; charset=utf-8', 'image/png']);
  });

  it('makes renditions in each type, never larger than the image, and cropped at its focal point', async () => {
    const file = await upload(api, png, 'name=flag.png');
    const { formats } = await documentOf(file);
    for (const [name, size] of Object.entries({
      small: [480, 160],
      large: [600, 200],
      banner: [100, 50],
    })) {
      for (const [member, format] of Object.entries({ url: 'png', webp: 'webp', avif: 'heif' })) {
        const made = await sharp((await download(formats[name][member])).bytes).metadata();
        expect([made.format, made.width, made.height]).toEqual([format, ...size]);
      }
      expect([formats[name].width, formats[name].height]).toEqual(size);
    }

    const urls = [];
    for (const [x, colour] of [
      [0, [255, 0, 0]],
      [1, [0, 0, 255]],
    ]) {
      await media.save(file, { fields: { focalPoint: { x, y: 0.5 } } });
      urls.push((await documentOf(file)).formats.thumbnail.url);
      const { channels } = await sharp((await download(urls.at(-1))).bytes).stats();
      expect(channels.slice(0, 3).map(({ mean }) => Math.round(mean))).toEqual(colour);
    }
    expect((await download(urls[0])).headers.get('location')).toBe(urls[1]);
    for (const wrong of ['format=huge', 'format=constructor'])
      expect((await download(`/media/${file.id}?${wrong}`)).status).toBe(404);
  });

  it('turns a photo as its camera meant, and drops its metadata', async () => {
    const photo = await sharp(png).jpeg().withMetadata({ orientation: 6 }).toBuffer();
    const { width, height, formats } = await documentOf(await upload(api, photo));
    const made = await sharp((await download(formats.thumbnail.url)).bytes).metadata();
    expect([width, height, made.format, made.width, made.exif]).toEqual([
      200,
      600,
      'jpeg',
      200,
      undefined,
    ]);
  });

  it('has a title and an alt text in each locale, and stands in where it has none', async () => {
    const file = await upload(api, png, 'locale=de&title=Fahne&alt=Rot');
    expect(await documentOf(file)).toMatchObject({ title: 'Fahne', alt: 'Rot' });
    await media.save(file, { title: 'Flag', fields: { alt: 'Red' } }, 'locale=en');
    expect([(await documentOf(file)).alt, (await documentOf(file, 'de')).alt]).toEqual([
      'Red',
      'Rot',
    ]);
    const other = await upload(api, png, 'alt=Blue');
    expect((await documentOf(other, 'de')).alt).toBe('Blue');
    await media.save(other, { title: 'Blau' }, 'locale=de');
    expect(await documentOf(other, 'de')).toMatchObject({ title: 'Blau', alt: 'Blue' });
  });

  it('replaces a file wherever it is used, under a new URL', async () => {
    const file = await upload(api, 'One', 'name=a.txt&title=Kept');
    const replaced = succeeded(await api.admin('PUT', `/media/${file.id}/file?name=b.txt`, 'Two'));
    expect(await documentOf(file, 'de')).toMatchObject({ title: 'Kept', url: replaced.url });
    expect((await api.get(replaced.url)).text).toBe('Two');
    expect((await api.get(file.url)).headers.get('location')).toBe(replaced.url);
  });

  it('refuses what is too large, empty or misplaced, and names the cause', async () => {
    const huge = await picture(2100, 2000).png().toBuffer();
    const form = new FormData();
    form.set('file', new Blob([Buffer.alloc(3_000_001)]), 'a');
    const asForm = { 'content-type': 'multipart/form-data; boundary=x' };
    const replies = [
      await api.admin('POST', '/media', Buffer.alloc(3_000_001)),
      await api.admin('POST', '/media', Buffer.alloc(30_000_000)),
      await sendForm(form),
      await api.admin('POST', '/media', huge),
      await api.admin('POST', '/media', ''),
      await api.admin(
        'POST',
        '/media',
        '--x\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\nCut',
        asForm,
      ),
      await api.admin('POST', '/media', 'A', { 'content-type': 'multipart/form-data' }),
      await api.admin('POST', `/media?parentId=${randomUUID()}`, 'A'),
      await api.admin('POST', `/media?parentId=${(await upload(api, 'A')).id}`, 'A'),
      await api.admin('PUT', `/media/${media.rootId}/file`, 'A'),
    ];
    expect(
      replies.map(({ status, body }) => [
        status,
        /COPPICE_\w+|^\w+/.exec(body.detail.replace(/^(A|The) /, '.'))?.[0],
      ]),
    ).toEqual([
      [413, 'COPPICE_MAX_UPLOAD_BYTES'],
      [413, 'COPPICE_MAX_UPLOAD_BYTES'],
      [413, 'COPPICE_MAX_UPLOAD_BYTES'],
      [422, 'COPPICE_MAX_IMAGE_PIXELS'],
      [400, 'body'],
      [400, 'body'],
      [400, 'body'],
      [400, 'parentId'],
      [400, 'type'],
      [400, 'id'],
    ]);
  });

  it('keeps nothing of an upload that breaks off', async () => {
    const folder = await media.draft('Broken');
    const headers = { authorization: `Bearer ${api.token}`, 'content-length': 1_000_000 };
    const sending = request(`${api.url}/admin/api/media?parentId=${folder.id}`, {
      method: 'POST',
      headers,
    });
    await new Promise((resolve) =>
      sending.on('error', resolve).write(Buffer.alloc(500_000), () => sending.destroy()),
    );
    await upload(api, 'Whole', `parentId=${folder.id}`);
    expect((await media.node(folder)).childrenCount).toBe(1);
  });

  it('lets nothing but an upload say which bytes a file has', async () => {
    const [own, other] = [await upload(api, 'Mine'), await upload(api, 'Theirs')];
    const put = (body: Json) => media.admin('PUT', `/nodes/${own.id}?force=true`, body);
    expect(refusal(await put({ fields: { file: other.fields.file } }))).toEqual([
      400,
      'fields.file',
    ]);
    expect(refusal(await put({ type: 'folder' }))).toEqual([400, 'type']);
    expect(refusal(await media.admin('POST', '/nodes', { type: 'file', title: 'A' }))).toEqual([
      400,
      'type',
    ]);
    expect((await media.try(own, 'unpublish')).status).toBe(409);
    expect((await put({ fields: own.fields })).status).toBe(200);
  });

  it('goes by the rights and realms on its folders', async () => {
    const [open, closed] = [await media.draft('Open'), await media.draft('Closed')];
    const role = await newRole(api, { 'tree:media': ['view', 'add', 'edit', 'delete'] });
    await permit(media, closed, [role, ['view']]);
    const user = await newUser(api, [role]);
    const file = await upload(user, 'A', `parentId=${open.id}`);
    expect((await user.admin('POST', `/media?parentId=${closed.id}`, 'A')).status).toBe(403);
    await user.in(media).save(file, { title: 'Renamed', tags: ['a'] });

    await protect(media, open);
    const shown = await download(file.url, { authorization: 'PasswordQuery sesame' });
    expect([shown.status, shown.headers.get('cache-control')]).toEqual([200, 'private, no-store']);
    expect((await download(file.url)).status).toBe(401);
  });

  it('comes back from the trash, and loses its bytes only with its last copy', async () => {
    const connection = await mongoose.createConnection(platform.stack.env.MONGODB_URL).asPromise();
    const blobs = connection.useDb('coppice_media').collection<Json>('blobs');
    try {
      const folder = await media.draft('Folder');
      const file = await upload(api, 'Precious', `parentId=${folder.id}`);
      const item = await media.delete(folder);
      expect((await media.get(file.url)).status).toBe(404);
      succeeded(await media.restore(item));
      expect((await media.get(file.url)).text).toBe('Precious');

      const copy = await media.do(file, 'copy', {});
      const stored = () => blobs.findOne({ _id: file.fields.file.id });
      succeeded(await api.admin('DELETE', await media.delete(file)));
      await eventually(async () =>
        expect(await stored()).toMatchObject({ state: 'held', holders: [copy.id] }),
      );
      expect((await media.get(file.url.replace(file.id, copy.id))).text).toBe('Precious');
      succeeded(await api.admin('DELETE', await media.delete(copy)));
      await eventually(async () => expect((await stored())?.state).not.toBe('held'));
    } finally {
      await connection.close();
    }
  });

  it('leaves pages under /media to the site', async () => {
    await site.page('Kit', await site.page('Press', await site.page('Media')));
    expect((await site.get(`/media/press/kit?site=${site.key}`)).status).toBe(200);
  });
});
